#include "models/transcription/chord_finder.h"

#include <algorithm>
#include <cmath>

#include "audio/excerpt.h"
#include "features/pitch/notes.h"
#include "models/transcription/tracker_models.h"
#include "models/transcription/voice_decoder.h"

namespace timbrel {

std::optional<NamedChord> FindChord(std::span<const float> clip, double start_s, double a4_hz) {
  // The networks need to hear this much before the chord, and a rolled one is full within the rest.
  constexpr double kLeadS = 0.3;
  constexpr double kRolledS = 1.3;
  constexpr int kJudgedSteps = 16;
  // Those steps together tell this much more than one.
  constexpr float kOddsGain = 1.8F;
  const NoteSearch search{.texture = Texture::kPolyphonic};
  const PitchRoll roll =
      HearPitches(WholeBoundaryModel(),
                  SamplesBetween(clip, PitchFrames::kSampleRateHz, std::max(0.0, start_s - kLeadS),
                                 start_s + kRolledS),
                  search)
          .value();
  const std::vector<KeyEvidence> evidence = BuiltInKeyModel().Weigh(roll, search).value();
  const auto shift =
      static_cast<int>(std::lround(HzToMidi(MidiToHz(60 + roll.tuning), a4_hz))) - 60;
  KeyOdds fullest;
  double most_notes = -1;
  for (int first = static_cast<int>(std::min(start_s, kLeadS) / PitchRoll::kStepS);
       first * PitchRoll::kStepS < kRolledS; first += 2) {
    KeyOdds odds;
    odds.fill(kOddsGain * kUnheardOdds);
    for (const KeyEvidence& key : evidence) {
      if (key.step >= first && key.step < first + kJudgedSteps)
        odds[key.key + shift] +=
            kOddsGain * (std::clamp(key.sounding, kUnheardOdds, -kUnheardOdds) - kUnheardOdds) /
            kJudgedSteps;
    }
    double notes = 0;
    for (const float each : odds) notes += ChanceOfOdds(each);
    if (notes > most_notes) fullest = odds;
    most_notes = std::max(most_notes, notes);
  }
  return NameChord(fullest);
}

}  // namespace timbrel
