#ifndef TIMBREL_MODELS_TRAINING_EXAMPLE_H_
#define TIMBREL_MODELS_TRAINING_EXAMPLE_H_

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "models/frontend/analyzer.h"
#include "models/training/augment/augment.h"

namespace timbrel {

// What a data set says of a clip.
struct ClipLabels {
  std::string label;        // What the family head learns.
  std::string kind;         // The released name of instrument().
  std::string group;        // Clips that must stay on one side of a split; may be empty.
  std::optional<int> note;  // Nothing if unknown or unpitched.
  bool unpitched = false;
  bool edited_answer = false;  // As in TrainingClip.

  std::string content;  // One of kContents, for the content head; may be empty.

  // A finer label; may be empty.
  const std::string& instrument() const { return kind; }
};

// Gives labels, instruments and groups that match each other one spelling.
void UnifyClipLabels(std::span<ClipLabels* const> clips);

// A labelled clip, reduced to features.
struct Example {
  ClipLabels labels;
  ClipFeatures features;
  std::vector<Matrix> variants;  // The family features of altered copies, for training alone.
  uint64_t fingerprint = 0;      // Of the samples.
  // If its content is known: the content head's features of the clip and its altered copies.
  Matrix content;
};

using Examples = std::span<const Example* const>;

// The variants depend on the seed, the samples and the surroundings alone. Of every five, the first
// and the fourth are recorded with a phone, the second in a larger room and the others in a studio.
// `source` is the clip's wide band and `content` its label in ClipLabels.
absl::StatusOr<Example> MakeExample(const Analyzer& analyzer, std::span<const float> clip,
                                    int num_variants, uint64_t seed,
                                    const Surroundings& surroundings = {},
                                    const WideBand& source = {}, absl::string_view content = {});

// The family features of the clip, and then of its altered copies. Few synthesizers reach Timbrel
// through a microphone, so a note whose label or instrument begins with `synth_` leaves out most of
// its copies from phones and rooms.
std::vector<const Matrix*> TakesToLearn(const Example& example);

std::vector<const Example*> PointersTo(std::span<const Example> examples);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_EXAMPLE_H_
