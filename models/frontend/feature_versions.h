#ifndef TIMBREL_MODELS_FRONTEND_FEATURE_VERSIONS_H_
#define TIMBREL_MODELS_FRONTEND_FEATURE_VERSIONS_H_

#include <span>

#include "absl/status/statusor.h"
#include "features/timbre/feature_sets.h"
#include "models/frontend/front_end.h"

namespace timbrel {

// All that a model's feature version selects.
struct FeatureVersion {
  int number;
  int sample_rate_hz;  // Of the clips that the front end is given.
  FrontEnd hear;
  std::span<const FeatureSet> (*sets)();
  // Whether this version uses what a file tells beside its samples: a sampler's loop, and sound
  // above the band.
  bool heeds_source = false;
  // Whether it describes the sound's surroundings, for a content head, and a hit's treble.
  bool describes_content = false;
};

// Never null. FAILED_PRECONDITION for a version that this Timbrel does not know.
absl::StatusOr<const FeatureVersion*> FindFeatureVersion(int number);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_FRONTEND_FEATURE_VERSIONS_H_
