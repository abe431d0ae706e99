#include "models/transcription/whole_clip.h"

#include <algorithm>

#include "audio/excerpt.h"
#include "audio/resampler.h"
#include "base/status_macros.h"
#include "features/pitch/notes.h"
#include "models/answers/answers.h"
#include "models/answers/content.h"
#include "models/answers/uncertainty.h"
#include "models/transcription/polyphony.h"
#include "models/transcription/transcription.h"

namespace timbrel {
namespace {

void RemoveWarning(absl::string_view warning, v1::ClassifyResponse& response) {
  auto& warnings = *response.mutable_warnings();
  warnings.erase(std::remove(warnings.begin(), warnings.end(), warning), warnings.end());
}

void AddChord(const NamedChord& chord, v1::ClassifyResponse& response) {
  v1::Chord& named = *response.mutable_chord();
  named.set_name(chord.name);
  named.set_confidence(Rounded(chord.confidence, 4));
  for (const int midi : chord.notes) {
    named.add_notes(NoteName(midi));
    named.add_midi(midi);
  }
  RemoveWarning(kWarningOfChord, response);
}

// Whether a chord stands in a clip of that content. Two notes of a melody may pass for a fifth.
bool Convinces(const NamedChord& chord, absl::string_view content) {
  constexpr double kLeastConfidenceInPhrase = 0.4;
  return content == kContentChord ||
         (chord.num_pitch_classes > 2 &&
          chord.confidence > (content == kContentPhrase ? kLeastConfidenceInPhrase : kSureOfChord));
}

void PoolOverNotes(const v1::TranscribeResponse& phrase, v1::ClassifyResponse& response) {
  const auto windows = response.family().windows();
  *response.mutable_family() = phrase.family();
  *response.mutable_family()->mutable_windows() = windows;
  response.clear_instrument();
  if (phrase.has_instrument()) *response.mutable_instrument() = phrase.instrument();
  RemoveWarning(kWarningOfSeveralNotes, response);
}

// Whether all of the notes begin soon after the first, as in a rolled chord.
bool AreRolled(const v1::TranscribeResponse& phrase) {
  constexpr double kLongestRollS = 0.8;
  return phrase.notes().empty() ||
         phrase.notes().rbegin()->start_s() < phrase.notes(0).start_s() + kLongestRollS;
}

}  // namespace

absl::StatusOr<v1::ClassifyResponse> ClassifyWholeClip(const Model& model, const Audio& audio,
                                                       const ClassifyOptions& options,
                                                       const Interrupt& interrupt) {
  // More notes than this stretch holds add time, and little certainty.
  constexpr double kPooledS = 30;
  v1::ClassifyResponse response = model.ClassifyAudio(audio, options);
  const std::string content = response.content();
  // What is heard as one note stays one, because a low note's harmonics pass for a major chord.
  const bool has_several_sounds =
      model.has_content_head() && (content == kContentPhrase || content == kContentLoop);
  if (content != kContentChord && !has_several_sounds) return response;

  const double sound_s = response.sound().start_s();
  const double start_s =
      std::max(0.0, std::min(sound_s - kPooledS / 2, audio.duration_s() - kPooledS));
  TIMBREL_ASSIGN_OR_RETURN(
      const std::vector<float> stretch,
      Resample(SamplesBetween(audio.samples, audio.sample_rate_hz, start_s, start_s + kPooledS),
               audio.sample_rate_hz, PitchFrames::kSampleRateHz));
  const std::optional<NamedChord> chord = FindChord(stretch, sound_s - start_s, options.a4_hz);
  if (chord && Convinces(*chord, content)) AddChord(*chord, response);
  bool one_chord = response.has_chord() && content != kContentLoop;
  if (content == kContentPhrase) {
    TIMBREL_ASSIGN_OR_RETURN(
        const v1::TranscribeResponse phrase,
        TranscribeMelody(model, stretch, options, {.polyphonic = response.has_chord()}, interrupt));
    one_chord = one_chord && AreRolled(phrase);
    if (phrase.notes_size() > 1) PoolOverNotes(phrase, response);
    if (phrase.notes_size() > 1 && !one_chord) {
      response.add_warnings(response.has_chord()
                                ? "the clip holds several sounds, and the chord is the most "
                                  "prominent; `timbrel transcribe --polyphonic` gives all the notes"
                                : "the clip holds several notes, and the note is the most "
                                  "prominent; `timbrel transcribe` gives them all");
    }
  }
  // A note that the model has kept stays beside the chord, because taking a right note away is the
  // worse mistake.
  if (one_chord) response.set_content(kContentChord);
  return response;
}

}  // namespace timbrel
