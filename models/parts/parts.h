#ifndef TIMBREL_MODELS_PARTS_PARTS_H_
#define TIMBREL_MODELS_PARTS_PARTS_H_

#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "base/interrupt.h"
#include "features/pitch/melody_note.h"
#include "models/model.h"

namespace timbrel {

// Who plays in a clip.
struct HeardPlayers {
  bool mix = false;  // Several play at once.
  // The most prominent first. Empty for one player, or if none can be told.
  std::vector<v1::Part> parts;
  std::vector<int> part_of_note;  // Empty if `parts` is.
};

// `notes` are the polyphonic ones of FindNotes(). There are parts only if CanNameParts(model).
absl::StatusOr<HeardPlayers> HearPlayers(const Model& model, std::span<const float> clip,
                                         std::vector<MelodyNote> notes,
                                         const ClassifyOptions& options,
                                         const Interrupt& interrupt);

// Parts are named with the built-in labels, so a model with labels or instruments of its own has
// none.
bool CanNameParts(const Model& model);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_PARTS_PARTS_H_
