#ifndef TIMBREL_FEATURES_TIMBRE_FEATURE_SETS_H_
#define TIMBREL_FEATURES_TIMBRE_FEATURE_SETS_H_

#include <span>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "features/math/matrix.h"
#include "features/timbre/note_sound.h"

namespace timbrel {

// The version of new models. It rises when the definition of any feature in a model changes, and
// models/frontend/feature_versions.cc keeps each older definition under its number.
inline constexpr int kFeatureVersion = 3;

// A named part of a recipe's vector.
struct FeatureSet {
  absl::string_view name;
  Matrix (*describe)(const NoteSound& sound);       // A row for each window of the sound.
  std::vector<std::string> (*columns)() = nullptr;  // Their names.
};

std::span<const FeatureSet> FeatureSetsOfVersion1();
std::span<const FeatureSet> FeatureSetsOfVersion2();
std::span<const FeatureSet> FeatureSetsOfVersion3();
// Those of kFeatureVersion.
std::span<const FeatureSet> AllFeatureSets();

// A row for each window of the sound, with the sets side by side.
Matrix DescribeBySets(const NoteSound& sound, std::span<const FeatureSet* const> sets);

// Null for an unknown name.
const FeatureSet* FindFeatureSet(absl::string_view name,
                                 std::span<const FeatureSet> sets = AllFeatureSets());

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_TIMBRE_FEATURE_SETS_H_
