#include "models/transcription/pitch_roll.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "base/parallel.h"
#include "base/status_macros.h"
#include "models/transcription/dropouts.h"

namespace timbrel {
namespace {

constexpr int kSamplesPerStep = PitchRoll::kFramesPerStep * PitchFrames::kHopLength;

PitchRoll::Pitch Measured(PitchEvidence evidence, const PitchFrames& frames, int64_t frame) {
  constexpr int kRiseFrames = 3;
  constexpr float kMostPullSemitones = 0.3F;
  static const std::array kHarmonics = {0, BinsToMultiple(2), BinsToMultiple(3), BinsToMultiple(4)};
  const PitchRow& levels = frames.at(frame + kRiseFrames).medium_db;
  float power = 0;
  for (const int shift : kHarmonics) power += std::pow(10.0F, levels[evidence.bin + shift] / 10);
  const float level_db = 10 * std::log10(power);
  const float of_bin =
      std::exchange(evidence.midi, static_cast<float>(ExactPitch(frames, frame, evidence.bin)));
  return {evidence, std::abs(evidence.midi - of_bin) < kMostPullSemitones ? evidence.midi : of_bin,
          level_db, levels[evidence.bin] - level_db};
}

// Fills in `steps`, of which the first is step number `first` of the clip.
absl::Status HearStretch(const BoundaryModel& model, std::span<const float> clip,
                         const NoteSearch& search, int first, std::span<PitchRoll::Step> steps) {
  // The frames learn the steady background from this much before the stretch.
  constexpr int kLeadSteps = 30;
  constexpr int kTailSteps = FramesOf(Lookahead::kWhole) / PitchRoll::kFramesPerStep + 1;
  constexpr int kStepsPerBatch = 8;
  const int lead = std::min(first, kLeadSteps);
  clip = clip.subspan(static_cast<size_t>(first - lead) * kSamplesPerStep);
  clip = clip.first(std::min(clip.size(), (lead + steps.size() + kTailSteps) * kSamplesPerStep));
  std::vector<BoundaryModel::Place> places;
  const auto weigh_places = [&](const PitchFrames& frames) {
    const std::vector<PitchEvidence> evidence = model.WeighPlaces(frames, places);
    for (size_t i = 0; i < places.size(); ++i) {
      if (evidence[i].sounding < PitchRoll::kFaintestOdds) continue;
      const PitchRoll::Pitch pitch = Measured(evidence[i], frames, places[i].frame);
      if (search.limits.IsInRange(pitch.midi))
        steps[places[i].frame / PitchRoll::kFramesPerStep - lead].pitches.push_back(pitch);
    }
    places.clear();
  };
  const auto visit = [&](const PitchFrames& frames, int64_t frame) {
    const int64_t step = frame / PitchRoll::kFramesPerStep - lead;
    if (frame % PitchRoll::kFramesPerStep != 0 || step < 0 || step >= std::ssize(steps)) return;
    const auto [low_flux, high_flux] = frames.at(frame + 1).flux_db;
    steps[step] = {{}, frames.at(frame).level_db, low_flux + high_flux};
    if (!search.limits.IsUnderGate(frames, frame)) {
      for (const int bin : ProposeNoteBins(frames, frame, Texture::kPolyphonic)) {
        if (search.texture == Texture::kPolyphonic || IsSalient(frames, frame, bin))
          places.push_back({frame, bin});
      }
    }
    if ((step + 1) % kStepsPerBatch == 0 || step + 1 == std::ssize(steps)) weigh_places(frames);
  };
  return ForEachFrame(WithoutDropouts(clip), search.interrupt, visit,
                      kStepsPerBatch * PitchRoll::kFramesPerStep);
}

// Takes each sure pitch's deviation as an angle on a circle of one semitone, and their mean
// direction as the tuning.
double TuningOf(std::span<const PitchRoll::Step> steps) {
  std::complex<double> sum;
  for (const PitchRoll::Step& step : steps) {
    for (const PitchRoll::Pitch& pitch : step.pitches) {
      if (pitch.sounding > 0) sum += std::polar(1.0, 2 * std::numbers::pi * pitch.steady_midi);
    }
  }
  return std::arg(sum) / (2 * std::numbers::pi);
}

}  // namespace

int PitchRoll::KeyOf(double midi) const { return static_cast<int>(std::lround(midi - tuning)); }

absl::StatusOr<PitchRoll> HearPitches(const BoundaryModel& model, std::span<const float> clip,
                                      const NoteSearch& search) {
  constexpr size_t kMostStepsPerStretch = 500;
  const size_t frames = (clip.size() + PitchFrames::kDelaySamples) / PitchFrames::kHopLength;
  PitchRoll roll{std::vector<PitchRoll::Step>((frames + 1) / PitchRoll::kFramesPerStep)};
  const size_t count = 1 + roll.steps.size() / kMostStepsPerStretch;
  TIMBREL_RETURN_IF_ERROR(ParallelFor(count, search.threads, [&](size_t i) {
    const size_t first = i * roll.steps.size() / count;
    const size_t end = (i + 1) * roll.steps.size() / count;
    return HearStretch(model, clip, search, static_cast<int>(first),
                       std::span(roll.steps).subspan(first, end - first));
  }));
  roll.tuning = TuningOf(roll.steps);
  return roll;
}

}  // namespace timbrel
