#ifndef TIMBREL_MODELS_DECISION_DECISION_H_
#define TIMBREL_MODELS_DECISION_DECISION_H_

#include <optional>

#include "absl/status/statusor.h"
#include "models/model_heads.h"
#include "models/transcription/clip_evidence.h"

namespace timbrel {

// All that Timbrel says about a clip.
struct Decision {
  absl::string_view content;  // One of kContents, a mix, or empty for silence.
  ClipFeatures::Stretch sound{};
  std::optional<v1::Note> note;
  bool note_is_unasked = false;  // It lies outside the range of notes that the request allows.
  bool beyond_notes = false;     // The sound is a tone above or below every note.
  NamedTimbre timbre;
  bool pooled = false;          // The timbre is that of all notes of a phrase, and not of one.
  std::vector<v1::Part> parts;  // If there are any, the timbre is that of the first.
  std::optional<NamedChord> chord;
  std::optional<v1::Tempo> tempo;
  std::optional<v1::Key> key;
  // Only if the request asks for them.
  std::vector<float> place;
  double level_db = 0;
};

// Depends on its arguments alone, and fails only if the evidence is interrupted.
absl::StatusOr<Decision> Decide(const Model& model, const ClipEvidence& evidence,
                                const ClassifyOptions& options);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_DECISION_DECISION_H_
