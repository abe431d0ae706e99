#include "models/training/tracker/true_phases.h"

#include <algorithm>
#include <cmath>

namespace timbrel {
namespace {

// A frame within the first of these times of a note's start is labelled its onset. One within the
// second is left out as doubtful.
constexpr double kOnsetReachS = 0.016;
constexpr double kOnsetDoubtS = 0.036;
// Likewise, a pitch within the first of these is labelled as the note, and one within the second is
// left out.
constexpr double kSamePitchSemitones = 0.45;
constexpr double kPitchDoubtSemitones = 0.75;

float PitchAt(const Phrase& phrase, double time_s) {
  const auto tick = static_cast<int64_t>(time_s * Phrase::kSampleRateHz / Phrase::kSamplesPerTick);
  return tick < 0 || tick >= std::ssize(phrase.pitches) ? Phrase::kSilent : phrase.pitches[tick];
}

// Whether a leading voice has struck another note since `note`, and not together with it.
bool IsSuperseded(const KnownTake& take, const Phrase::Onset& note, double time_s) {
  constexpr double kTogetherS = 0.06;
  return std::ranges::any_of(
      std::span(take.voices).first(take.num_leading), [&](const Phrase& voice) {
        const auto next = std::ranges::upper_bound(voice.onsets, note.time_s + kTogetherS, {},
                                                   &Phrase::Onset::time_s);
        return next != voice.onsets.end() && next->time_s <= time_s;
      });
}

}  // namespace

std::optional<NotePhase> PhaseOf(const Phrase& phrase, double time_s, double midi) {
  constexpr double kSoonS = 0.03;
  constexpr double kNextOnsetReachS = 0.1;
  // The proposals look ahead, so a pitch that is about to sound counts too.
  const float soon = PitchAt(phrase, time_s + kSoonS);
  bool doubtful = false;
  for (const Phrase::Onset& onset : phrase.onsets) {
    const double away_s = std::abs(time_s - onset.time_s);
    if (away_s > kOnsetDoubtS) continue;
    const double apart = std::abs(midi - onset.midi);
    if (away_s < kOnsetReachS && apart < kSamePitchSemitones) return NotePhase::kBegins;
    doubtful =
        doubtful || apart < kPitchDoubtSemitones || std::abs(midi - soon) < kSamePitchSemitones;
  }
  const float now = PitchAt(phrase, time_s);
  if (doubtful || now == Phrase::kUnsure) return std::nullopt;
  if (now == Phrase::kSilent) return NotePhase::kIsAbsent;
  // Unless a new note is about to start, a change of pitch is vibrato, and the coming pitch belongs
  // to this note.
  const bool stays = std::ranges::none_of(phrase.onsets, [&](const Phrase::Onset& onset) {
    return onset.time_s > time_s && onset.time_s < time_s + kNextOnsetReachS;
  });
  const double apart = std::min(std::abs(midi - now), std::abs(midi - (stays ? soon : now)));
  if (apart < kSamePitchSemitones) return NotePhase::kGoesOn;
  return apart < kPitchDoubtSemitones ? std::nullopt : std::optional(NotePhase::kIsAbsent);
}

std::optional<NotePhase> PhaseOf(std::span<const Phrase> voices, double time_s, double midi) {
  constexpr double kFadingS = 0.12;
  std::optional<NotePhase> found = NotePhase::kIsAbsent;
  bool near_onset = false;
  for (const Phrase& voice : voices) {
    const std::optional<NotePhase> phase = PhaseOf(voice, time_s, midi);
    if (phase == NotePhase::kBegins) return phase;
    if (phase == NotePhase::kGoesOn) found = phase;
    // A voice's doubt concerns only the pitches that it has lately had or is about to have.
    const auto is_near = [&](double when_s) {
      return std::abs(PitchAt(voice, when_s) - midi) < kPitchDoubtSemitones;
    };
    const auto next =
        std::ranges::upper_bound(voice.onsets, time_s + kOnsetDoubtS, {}, &Phrase::Onset::time_s);
    const bool of_latest =
        next != voice.onsets.begin() && std::abs(next[-1].midi - midi) < kPitchDoubtSemitones;
    near_onset = near_onset || (of_latest && next[-1].time_s > time_s - kOnsetDoubtS);
    if (!phase && found == NotePhase::kIsAbsent &&
        (of_latest || is_near(time_s) || is_near(time_s - kFadingS)))
      found.reset();
  }
  return near_onset ? std::nullopt : found;
}

std::optional<KeyPhase> KeyPhaseOf(const KnownTake& take, double time_s, double midi,
                                   Random& random) {
  // A note between two keys belongs to both, so that neither is in doubt.
  constexpr double kKeyReachSemitones = 0.6;
  constexpr double kFadingS = 0.06;
  const double reach_s = random.Uniform(kOnsetReachS, kOnsetReachS + PitchRoll::kStepS);
  KeyPhase found = KeyPhase::kIsAbsent;
  bool fading = false;
  for (size_t v = 0; v < take.voices.size(); ++v) {
    const bool leads = v < take.num_leading;
    for (const Phrase::Onset& note : take.voices[v].onsets) {
      if (std::abs(note.midi - midi) > kKeyReachSemitones || note.time_s > time_s + reach_s)
        continue;
      if (note.time_s > time_s - reach_s) {
        found = std::min(found, leads ? KeyPhase::kBegins : KeyPhase::kBeginsBehind);
      } else if (time_s <= note.end_s) {
        found =
            std::min(found, leads && !IsSuperseded(take, note, time_s) ? KeyPhase::kGoesOn
                                                                       : KeyPhase::kGoesOnBehind);
      } else if (time_s < note.end_s + kFadingS && !IsSuperseded(take, note, time_s)) {
        fading = true;
      }
    }
  }
  return found == KeyPhase::kIsAbsent && fading ? std::nullopt : std::optional(found);
}

}  // namespace timbrel
