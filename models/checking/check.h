#ifndef TIMBREL_MODELS_CHECKING_CHECK_H_
#define TIMBREL_MODELS_CHECKING_CHECK_H_

#include <optional>
#include <span>

#include "absl/status/statusor.h"
#include "base/interrupt.h"
#include "models/checking/score.h"
#include "models/model.h"
#include "timbrel/v1/transcription.pb.h"

namespace timbrel {

struct CheckOptions {
  std::optional<double> gate_db;
  bool any_octave = false;
  int threads = 1;
};

// Compares a take, at the rate of PitchFrames, with its score. The notes are heard without the
// score, which then only decides about the doubtful ones. A score with a chord is heard as
// polyphonic.
absl::StatusOr<v1::CheckResponse> CheckTake(const Model& model, std::span<const float> clip,
                                            const MusicScore& score,
                                            const ClassifyOptions& classify_options,
                                            const CheckOptions& options,
                                            const Interrupt& interrupt = {});

}  // namespace timbrel

#endif  // TIMBREL_MODELS_CHECKING_CHECK_H_
