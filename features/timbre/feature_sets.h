#ifndef TIMBREL_FEATURES_TIMBRE_FEATURE_SETS_H_
#define TIMBREL_FEATURES_TIMBRE_FEATURE_SETS_H_

#include <span>

#include "absl/strings/string_view.h"
#include "features/math/matrix.h"
#include "features/timbre/note_sound.h"

namespace timbrel {

// Rises when the definition of any feature in a model changes. Stored models name the version that
// they were trained with, and the old definition then stays available under it.
inline constexpr int kFeatureVersion = 1;

// A named part of a recipe's vector: `describe` gives a row for each window of the sound.
struct FeatureSet {
  absl::string_view name;
  Matrix (*describe)(const NoteSound& sound);
};

std::span<const FeatureSet> AllFeatureSets();

// Null for an unknown name.
const FeatureSet* FindFeatureSet(absl::string_view name);

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_TIMBRE_FEATURE_SETS_H_
