#ifndef TIMBREL_MODELS_TRANSCRIPTION_POLYPHONY_H_
#define TIMBREL_MODELS_TRANSCRIPTION_POLYPHONY_H_

#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "features/tonal/chord_names.h"
#include "models/transcription/melody.h"

// Several notes at once. Clips have the rate of PitchFrames.
namespace timbrel {

// The notes of a whole recording, by their starts. They may overlap, but not on one key, and they
// have no `pitches`.
absl::StatusOr<std::vector<MelodyNote>> FindOverlappingNotes(std::span<const float> clip,
                                                             const TrackingOptions& options,
                                                             const Interrupt& interrupt = {});

// The chord that sounds from about `start_s`, named at the moment at which it is fullest.
std::optional<NamedChord> FindChord(std::span<const float> clip, double start_s, double a4_hz);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRANSCRIPTION_POLYPHONY_H_
