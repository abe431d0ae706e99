#ifndef TIMBREL_MODELS_TRANSCRIPTION_MASKED_NOTES_H_
#define TIMBREL_MODELS_TRANSCRIPTION_MASKED_NOTES_H_

#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "base/interrupt.h"
#include "features/pitch/melody_note.h"
#include "features/timbre/note_mask.h"

namespace timbrel {

// The tracker's notes, each with the features of its sound alone.
struct MaskedNotes {
  std::vector<MelodyNote> notes;  // By their starts.
  std::vector<Matrix> features;   // For each note, a row for each window.
  MixSpectrum spectrum;
};

// Only the interrupt makes this fail.
absl::StatusOr<MaskedNotes> DescribeMaskedNotes(std::span<const float> clip,
                                                std::vector<MelodyNote> notes,
                                                const Interrupt& interrupt = {});

int NumMaskedFeatures();

// Calls visit(earlier, later, seconds) for each two notes that sound together.
void ForEachOverlap(std::span<const MelodyNote> notes,
                    absl::FunctionRef<void(size_t, size_t, double)> visit);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRANSCRIPTION_MASKED_NOTES_H_
