#include "models/transcription/polyphony.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "audio/excerpt.h"
#include "base/status_macros.h"
#include "features/pitch/notes.h"
#include "models/transcription/tracker_models.h"

namespace timbrel {
namespace {

// Every second frame is weighed, and is called a step here.
constexpr int kFramesPerStep = 2;
constexpr double kStepS = kFramesPerStep * PitchFrames::kHopS;
// The log odds of a key for which a step has no evidence.
constexpr float kUnheardOdds = -6;
constexpr float kMostSoundingOdds = 5;

// What one step says of one key.
struct KeyEvidence {
  int step;
  float onset;
  float sounding;
  float midi;
  float level_db;
};

// The evidence for each key that has any, in the order of the steps.
using PianoRoll = std::map<int, std::vector<KeyEvidence>>;

// The RMS level of the first harmonics of the pitch at `bin`, once a note that began has settled.
float HarmonicsLevelDb(const PitchFrames& frames, int64_t frame, int bin) {
  constexpr int kHarmonics = 4;
  constexpr int kRiseFrames = 3;
  float power = 0;
  for (int h = 1; h <= kHarmonics; ++h)
    power +=
        std::pow(10.0F, frames.at(frame + kRiseFrames).medium_db[bin + BinsToMultiple(h)] / 10);
  return 10 * std::log10(power);
}

// Another note's peaks can pull the exact pitch away, and the bin's own pitch is then better.
float PitchOf(const PitchEvidence& pitch) {
  constexpr float kMostPullSemitones = 0.3F;
  const auto of_bin = static_cast<float>(MidiOfPitchBin(pitch.bin));
  return std::abs(pitch.midi - of_bin) < kMostPullSemitones ? pitch.midi : of_bin;
}

absl::StatusOr<std::vector<KeyEvidence>> WeighSteps(std::span<const float> clip,
                                                    int frames_per_step,
                                                    const TrackingOptions& options,
                                                    const Interrupt& interrupt) {
  std::vector<KeyEvidence> all;
  TIMBREL_RETURN_IF_ERROR(
      ForEachFrame(clip, interrupt, [&](const PitchFrames& frames, int64_t frame) {
        if (frame % frames_per_step != 0) return;
        for (const PitchEvidence& pitch :
             WeighFrame(PolyphonicBoundaryModel(), frames, frame, options)) {
          const float sounding = std::min(pitch.sounding, kMostSoundingOdds);
          if (sounding <= kUnheardOdds) continue;
          all.push_back({static_cast<int>(frame / frames_per_step), pitch.onset, sounding,
                         PitchOf(pitch), HarmonicsLevelDb(frames, frame, pitch.bin)});
        }
      }));
  return all;
}

// Gives each piece of evidence to its nearest key, in the tuning of the clip itself.
PianoRoll SortByKey(std::span<const KeyEvidence> all, double a4_hz) {
  std::vector<MelodyNote> moments;
  for (const KeyEvidence& pitch : all) {
    if (pitch.sounding > 0) moments.push_back({0, kStepS, pitch.midi});
  }
  const double tuning =
      HzToMidi(a4_hz) - HzToMidi(kStandardA4Hz) + TuningCents(moments, a4_hz).value_or(0) / 100;
  PianoRoll roll;
  for (const KeyEvidence& pitch : all) {
    std::vector<KeyEvidence>& own = roll[static_cast<int>(std::lround(pitch.midi - tuning))];
    if (own.empty() || own.back().step < pitch.step) own.push_back(pitch);
    if (pitch.sounding > own.back().sounding) own.back() = pitch;
  }
  return roll;
}

// A note of one key, from its first step up to `end`.
struct Steps {
  int first;
  int end;
};

// The likeliest notes of one key (Viterbi, 1967). As in NoteDecoder, a note adds its onset's score
// to a sequence once, and its pitch's score in every step.
std::vector<Steps> DecodeKey(std::span<const KeyEvidence> evidence) {
  // The network was trained on few of the frames in which a pitch is absent, so its log odds that
  // one sounds are too high by this.
  constexpr float kSoundingBias = 2;
  constexpr float kStepWeight = 0.25F;
  constexpr float kNoteCost = 3;
  constexpr float kRepeatCost = 1.5F;
  constexpr float kFaintestOnset = -6;
  constexpr float kLeastStepScore = -3;
  constexpr int kLeastNoteSteps = 3;
  constexpr int kLeastRepeatSteps = 4;
  constexpr float kImpossible = -1e6F;
  // The last note of the best sequence that is sounding after each step, and the end of the last
  // note of the best that is silent.
  struct Last {
    int first_if_sounding;
    bool repeats;
    int end_if_silent;
  };
  const int first_step = evidence.front().step;
  std::vector<Last> lasts;
  Last last{0, false, 0};
  float lead = kImpossible;  // Of the best sounding sequence over the best silent one.
  for (int step = 0; !evidence.empty() || lead > 0; ++step) {
    KeyEvidence now{.onset = kImpossible, .sounding = kUnheardOdds};
    if (!evidence.empty() && evidence.front().step == first_step + step) {
      now = evidence.front();
      now.onset = std::max(now.onset, kFaintestOnset);
      evidence = evidence.subspan(1);
    }
    const int age = step - last.first_if_sounding;
    const float ended = age >= kLeastNoteSteps ? lead : kImpossible;
    const float repeated = age >= kLeastRepeatSteps ? lead + now.onset - kRepeatCost : kImpossible;
    const float begun = now.onset - kNoteCost;
    if (std::max(begun, repeated) > lead) last = {step, repeated > begun, last.end_if_silent};
    if (ended > 0) last.end_if_silent = step;
    lead = std::max({lead, begun, repeated}) +
           kStepWeight * std::max(now.sounding - kSoundingBias, kLeastStepScore) -
           std::max(0.0F, ended);
    lasts.push_back(last);
  }
  std::vector<Steps> notes;
  for (int end = last.end_if_silent; end > 0;) {
    const int first = lasts[end - 1].first_if_sounding;
    notes.push_back({first_step + first, first_step + end});
    end = first == 0 ? 0 : lasts[first].repeats ? first : lasts[first - 1].end_if_silent;
  }
  return notes;
}

std::span<const KeyEvidence> Within(std::span<const KeyEvidence> evidence, const Steps& steps) {
  return {std::ranges::lower_bound(evidence, steps.first, {}, &KeyEvidence::step),
          std::ranges::lower_bound(evidence, steps.end, {}, &KeyEvidence::step)};
}

float MeanOdds(std::span<const KeyEvidence> evidence, const Steps& steps) {
  float sum = 0;
  for (const KeyEvidence& pitch : Within(evidence, steps)) sum += pitch.sounding - kUnheardOdds;
  return kUnheardOdds + sum / static_cast<float>(steps.end - steps.first);
}

MelodyNote NoteOfSteps(std::span<const KeyEvidence> evidence, const Steps& steps, double clip_s) {
  const auto time_of = [&](int step) {
    return std::clamp(PitchFrames::TimeOf(int64_t{step} * kFramesPerStep), 0.0, clip_s);
  };
  const std::span<const KeyEvidence> own = Within(evidence, steps);
  double midi = 0;
  for (const KeyEvidence& pitch : own) midi += pitch.midi / static_cast<double>(own.size());
  return {time_of(steps.first), time_of(steps.end), midi, ChanceOfOdds(MeanOdds(evidence, steps)),
          std::ranges::max(own, {}, &KeyEvidence::level_db).level_db};
}

}  // namespace

absl::StatusOr<std::vector<MelodyNote>> FindOverlappingNotes(std::span<const float> clip,
                                                             const TrackingOptions& options,
                                                             const Interrupt& interrupt) {
  TIMBREL_ASSIGN_OR_RETURN(const std::vector<KeyEvidence> all,
                           WeighSteps(clip, kFramesPerStep, options, interrupt));
  const double clip_s = static_cast<double>(clip.size()) / PitchFrames::kSampleRateHz;
  std::vector<MelodyNote> notes;
  for (const auto& [key, evidence] : SortByKey(all, kStandardA4Hz)) {
    for (const Steps& steps : DecodeKey(evidence))
      notes.push_back(NoteOfSteps(evidence, steps, clip_s));
  }
  DropFaintNotes(notes);
  std::ranges::stable_sort(notes, {}, &MelodyNote::start_s);
  return notes;
}

std::optional<NamedChord> FindChord(std::span<const float> clip, double start_s, double a4_hz) {
  // The network needs to hear this much before the chord, and a rolled one is full within the rest.
  constexpr double kLeadS = 0.3;
  constexpr double kRolledS = 1.3;
  // A chord needs no exact onsets, so its steps are longer.
  constexpr int kFramesPerChordStep = 4;
  constexpr double kChordStepS = kFramesPerChordStep * PitchFrames::kHopS;
  constexpr int kJudgedSteps = 8;
  // Those steps together tell this much more than one.
  constexpr float kOddsGain = 1.3F;
  const std::span<const float> stretch = SamplesBetween(
      clip, PitchFrames::kSampleRateHz, std::max(0.0, start_s - kLeadS), start_s + kRolledS);
  const PianoRoll roll = SortByKey(WeighSteps(stretch, kFramesPerChordStep, {}, {}).value(), a4_hz);
  KeyOdds fullest;
  double most_notes = -1;
  for (int first = static_cast<int>(std::min(start_s, kLeadS) / kChordStepS);
       first * kChordStepS < kRolledS; ++first) {
    KeyOdds odds;
    odds.fill(2 * kUnheardOdds);
    double notes = 0;
    for (const auto& [key, evidence] : roll) {
      odds[key] = kOddsGain * MeanOdds(evidence, {first, first + kJudgedSteps});
      notes += ChanceOfOdds(odds[key]);
    }
    if (notes > most_notes) fullest = odds;
    most_notes = std::max(most_notes, notes);
  }
  return NameChord(fullest);
}

}  // namespace timbrel
