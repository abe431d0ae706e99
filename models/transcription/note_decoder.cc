#include "models/transcription/note_decoder.h"

#include <algorithm>
#include <cmath>

namespace timbrel {
namespace {

// Neighbouring frames overlap, so each counts for a part of its score.
constexpr float kFrameWeight = 0.3F;
constexpr float kMostFrameScore = 3;
constexpr float kOnsetCost = 0.5F;
constexpr float kLeastOnsetScore = -7;
constexpr float kRestCost = 1;
// In a live stream no later step can join a note that was split, so repeating a note costs more.
constexpr float kLiveRepeatCost = 1.5F;
// A note cannot repeat within this many frames. Nobody plays faster, and one blurred onset may
// score high for nearly as long.
constexpr int kLeastRepeatFrames = 8;
// A frame's pitch may stray from its note, as in a vibrato: by one bin for free, and further at a
// cost.
constexpr int kFreeStrayBins = 1;
constexpr int kMostStrayBins = 3;
constexpr float kCostPerStrayBin = 1.2F;
constexpr float kOutOfTheRace = -1e6F;

float StrayCost(int bins) {
  constexpr float kTieBreak = 0.02F;
  return kTieBreak * static_cast<float>(std::abs(bins)) +
         kCostPerStrayBin * static_cast<float>(std::max(0, std::abs(bins) - kFreeStrayBins));
}

float FrameScore(const PitchEvidence& evidence, int bin) {
  if (std::abs(evidence.bin - bin) > kMostStrayBins) return -kMostFrameScore;
  return std::max(-kMostFrameScore,
                  std::min(evidence.sounding, kMostFrameScore) - StrayCost(evidence.bin - bin));
}

}  // namespace

bool TrackingOptions::IsUnderGate(const PitchFrames& frames, int64_t frame) const {
  // A note's first frames still have the level of what came before, so the gate looks ahead.
  constexpr int kRiseFrames = 3;
  return frames.at(frame + kRiseFrames).level_db < gate_db;
}

std::vector<PitchEvidence> WeighFrame(const BoundaryModel& model, const PitchFrames& frames,
                                      int64_t frame, const TrackingOptions& options,
                                      const std::vector<PitchEvidence>& /*before*/) {
  if (options.IsUnderGate(frames, frame)) return {};
  std::vector<PitchEvidence> evidence = model.Weigh(frames, frame);
  std::erase_if(evidence,
                [&](const PitchEvidence& pitch) { return !options.IsInRange(pitch.midi); });
  return evidence;
}

const PitchEvidence* EvidenceFor(std::span<const PitchEvidence> evidence, int bin) {
  const PitchEvidence* best = nullptr;
  for (const PitchEvidence& pitch : evidence) {
    if (std::abs(pitch.bin - bin) <= kMostStrayBins &&
        (best == nullptr || pitch.sounding > best->sounding))
      best = &pitch;
  }
  return best;
}

NoteDecoder::NoteDecoder(Lookahead lookahead)
    : stretches_(kHighestNoteBin + kMostStrayBins + 1, {.score = kOutOfTheRace}),
      repeat_cost_(lookahead == Lookahead::kLive ? kLiveRepeatCost : 0) {
  stretches_[kRest] = {};
}

void NoteDecoder::Step(std::span<const PitchEvidence> evidence) {
  const Stretch last = finisher();
  const float before = last.score;
  if (before - kRestCost > stretches_[kRest].score)
    stretches_[kRest] = {kRest, frame_, 0, before - kRestCost};
  std::vector<float> gains(stretches_.size(), -kMostFrameScore);
  for (const PitchEvidence& pitch : evidence) {
    for (int bin = pitch.bin - kMostStrayBins; bin <= pitch.bin + kMostStrayBins; ++bin) {
      gains[bin] = std::max(gains[bin], FrameScore(pitch, bin));
      const bool repeats = std::abs(pitch.bin - last.bin) < kMostStrayBins;
      if (repeats && frame_ - last.first_frame < kLeastRepeatFrames) continue;
      const float entered = before + std::max(pitch.onset, kLeastOnsetScore) - kOnsetCost -
                            kFrameWeight * StrayCost(pitch.bin - bin) -
                            (repeats ? repeat_cost_ : 0);
      if (entered > stretches_[bin].score) stretches_[bin] = {bin, frame_, pitch.onset, entered};
    }
  }
  for (size_t bin = kRest + 1; bin < stretches_.size(); ++bin)
    stretches_[bin].score += kFrameWeight * gains[bin];
  const float best = leader().score;
  for (Stretch& stretch : stretches_) stretch.score = std::max(kOutOfTheRace, stretch.score - best);
  ++frame_;
}

const NoteDecoder::Stretch& NoteDecoder::leader() const {
  return *std::ranges::max_element(stretches_, {}, &Stretch::score);
}

const NoteDecoder::Stretch& NoteDecoder::finisher() const {
  const Stretch* best = &stretches_[kRest];
  for (const Stretch& stretch : stretches_) {
    if (stretch.score > best->score && frame_ - stretch.first_frame >= kLeastNoteFrames)
      best = &stretch;
  }
  return *best;
}

float NoteDecoder::Lead() const {
  const int bin = leader().bin;
  float rival = kOutOfTheRace;
  for (const Stretch& stretch : stretches_) {
    if (std::abs(stretch.bin - bin) > kMostStrayBins) rival = std::max(rival, stretch.score);
  }
  return -rival;
}

void NoteDecoder::Commit(Stretch chosen) {
  for (Stretch& stretch : stretches_) {
    const bool agrees = std::abs(stretch.bin - chosen.bin) < kMostStrayBins &&
                        std::abs(stretch.first_frame - chosen.first_frame) < kLeastNoteFrames;
    if (agrees) {
      stretch.first_frame = chosen.first_frame;
    } else {
      stretch.score = kOutOfTheRace;
    }
  }
}

}  // namespace timbrel
