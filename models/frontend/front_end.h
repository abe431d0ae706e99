#ifndef TIMBREL_MODELS_FRONTEND_FRONT_END_H_
#define TIMBREL_MODELS_FRONTEND_FRONT_END_H_

#include <optional>
#include <span>

#include "audio/excerpt.h"
#include "features/timbre/note_sound.h"
#include "models/frontend/analyzer.h"
#include "models/heads/pitch_head.h"

namespace timbrel {

// The pitch that the features assume for a sound without any spectral peak.
inline constexpr double kFallbackPitchHz = 220;

// The margin of the chord SVM for a sound without a pitch: that of a very clear single note.
inline constexpr float kUntestedChordMargin = -3;

// What speaks for more notes than the one that a front end has chosen.
struct OtherNotes {
  int num_attacks = 0;                                 // Within the chosen sound.
  double other_pitch_score = PitchHead::kAbsentScore;  // The note head's best, for a frame of it.
  // The most prominent single note elsewhere: its prominence over the chosen one's, and the note
  // head's confidence in it.
  float rival_share = 0;
  double rival_confidence = 0;

  // The front end's own verdict, which stands only in a model without a content head.
  bool AreClear() const {
    constexpr float kLikeProminence = 0.5F;
    return num_attacks > 1 || other_pitch_score > PitchHead::kSureScore ||
           rival_share > kLikeProminence;
  }
};

// The one sound of a clip that is classified. Move it, and never copy it: `sound` points into
// `excerpt`.
struct HeardSound {
  Excerpt excerpt;
  PitchEstimate pitch;
  NoteSound sound;
  Conditions conditions;
  // From feature version 2 on: the spectrogram in which the sound was found, and its onset there.
  Matrix search_power;
  double onset_in_search_s = 0;
  OtherNotes other_notes;
  float share_of_clip = 1;  // Of the prominence of all of its lasting sounds.
  float chord_margin = kUntestedChordMargin;
};

// A clip, and what a front end needs of the model and the request.
struct FrontEndInput {
  std::span<const float> clip;
  // At least 16000. Frames keep their lengths in samples, so they are briefer at a higher rate.
  int sample_rate_hz;
  const PitchHead& head;
  PitchQuery query;
  std::span<const double> window_ends_s;

  size_t max_note_samples() const { return static_cast<size_t>(kMaxNoteS * sample_rate_hz); }
};

// A front end chooses the sound, cuts it out and finds its pitch. It gives nothing for silence.
using FrontEnd = std::optional<HeardSound> (*)(const FrontEndInput& input);

// The front end of feature version 1. It takes the clip's loudest sound, from where the whole
// band's level rises.
std::optional<HeardSound> HearLoudestSound(const FrontEndInput& input);

// HearProminentNote() judges a pitch from up to this many long frames.
inline constexpr size_t kProminentNoteFrames = 3;

// The front end of feature version 2. It takes the most prominent pitched sound or, if there is
// none, the loudest. The sound starts where its own harmonics rise, and has the noise taken out.
std::optional<HeardSound> HearProminentNote(const FrontEndInput& input);

// The front ends share the steps below.

// Fills in `heard.sound`, and the exact pitch within the query's range. `heard.pitch` is the
// estimate from `frames`.
void MeasureSound(const FrontEndInput& input, std::span<const PitchCandidates> frames,
                  EnvelopeSource envelope, HeardSound& heard);

// Counts the attacks of `stretch`, and looks for another pitch outside the `length` samples from
// `onset`.
OtherNotes SurveyForOtherNotes(const FrontEndInput& input, std::span<const float> stretch,
                               size_t onset, size_t length, double f0_hz);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_FRONTEND_FRONT_END_H_
