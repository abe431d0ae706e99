#include "models/frontend/feature_versions.h"

#include <array>

#include "absl/strings/str_format.h"

namespace timbrel {
namespace {

// Stored models depend on every row, and on all that it calls: add a row, and change none.
constexpr std::array kFeatureVersions = {
    FeatureVersion{1, 16000, HearLoudestSound, FeatureSetsOfVersion1},
    FeatureVersion{2, 16000, HearProminentNote, FeatureSetsOfVersion2, /*heeds_source=*/true},
    FeatureVersion{3, 16000, HearProminentNote, FeatureSetsOfVersion3, /*heeds_source=*/true,
                   /*describes_content=*/true},
};
static_assert(kFeatureVersions.back().number == kFeatureVersion);

}  // namespace

absl::StatusOr<const FeatureVersion*> FindFeatureVersion(int number) {
  for (const FeatureVersion& version : kFeatureVersions) {
    if (version.number == number) return &version;
  }
  return absl::FailedPreconditionError(absl::StrFormat(
      "the model has feature version %d, and this Timbrel knows 1 to %d; upgrade Timbrel", number,
      kFeatureVersion));
}

}  // namespace timbrel
