#include "models/transcription/whole_clip.h"

#include <algorithm>

#include "base/status_macros.h"
#include "features/pitch/notes.h"
#include "features/rhythm/tempo.h"
#include "models/answers/answers.h"
#include "models/answers/content.h"
#include "models/answers/uncertainty.h"
#include "models/transcription/polyphony.h"
#include "models/transcription/tempo_and_key.h"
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

// Single sounds are most of the work, so only those with several attacks are searched. A pad's
// chords may change without any.
bool MayBeLoop(absl::string_view content, const Audio& audio) {
  if (content == kContentNote || content == kContentHit || content == kContentNoise)
    return MayHavePulse(audio.samples, audio.sample_rate_hz);
  return content == kContentChord;
}

// The content head hears some loops as one sound or as noise. A clear pulse overrules it.
void TakeForLoopIfPulsing(const JudgedStretch& stretch, double a4_hz,
                          v1::ClassifyResponse& response) {
  constexpr double kClearPulseChance = 0.9;
  // A tremolo pulses too, and taking a right note away is the worse mistake.
  constexpr double kClearPulseChanceInNote = 0.995;
  const std::optional<v1::Tempo> tempo = HearTempo(
      stretch, response.content() == kContentNote ? kClearPulseChanceInNote : kClearPulseChance);
  if (!tempo) return;
  *response.mutable_tempo() = *tempo;
  const bool pitched = response.content() == kContentNote || response.content() == kContentChord;
  if (const auto key = HearKey(stretch, a4_hz)) *response.mutable_key() = *key;
  response.set_content(pitched && response.has_key() ? kContentPhrase : kContentLoop);
  for (std::string& reason : *response.mutable_family()->mutable_reasons()) {
    if (reason == kReasonNotMusic) reason = kReasonSeveralNotes;
  }
}

}  // namespace

absl::StatusOr<v1::ClassifyResponse> ClassifyWholeClip(const Model& model, const Audio& audio,
                                                       const ClassifyOptions& options,
                                                       const Interrupt& interrupt) {
  v1::ClassifyResponse response = model.ClassifyAudio(audio, options);
  const auto has_several_sounds = [&] {
    return response.content() == kContentPhrase || response.content() == kContentLoop;
  };
  const bool may_be_loop = MayBeLoop(response.content(), audio);
  if (!has_several_sounds() && !may_be_loop) return response;

  const double sound_s = response.sound().start_s();
  TIMBREL_ASSIGN_OR_RETURN(const JudgedStretch stretch, StretchAround(audio, sound_s));
  if (!may_be_loop) {
    // A beat is known to have a pulse, so any tempo with a chance is worth reporting.
    const bool beat = response.content() == kContentLoop;
    AddTempoAndKey(stretch, beat ? kLeastPulseChance / 4 : kLeastPulseChance, options.a4_hz,
                   /*known_pitched=*/!beat, response);
  } else if (model.has_content_head()) {
    TakeForLoopIfPulsing(stretch, options.a4_hz, response);
  }
  const std::string content = response.content();
  // What is heard as one note stays one, because a low note's harmonics pass for a major chord.
  if (content != kContentChord && !(model.has_content_head() && has_several_sounds()))
    return response;
  // A beat without a key has no pitches to make a chord of.
  if (content == kContentLoop && !response.has_key()) return response;

  const std::optional<NamedChord> chord =
      FindChord(stretch.samples, sound_s - stretch.start_s, options.a4_hz);
  if (chord && Convinces(*chord, content)) AddChord(*chord, response);
  bool one_chord = response.has_chord() && content != kContentLoop;
  if (content == kContentPhrase) {
    TIMBREL_ASSIGN_OR_RETURN(const v1::TranscribeResponse phrase,
                             TranscribeMelody(model, stretch.samples, options,
                                              {.polyphonic = response.has_chord()}, interrupt));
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
  if (one_chord) {
    response.set_content(kContentChord);
    response.clear_tempo();
    response.clear_key();
  }
  return response;
}

}  // namespace timbrel
