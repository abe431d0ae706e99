#include "features/timbre/note_sound.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "features/math/products.h"
#include "features/math/vector_math.h"
#include "features/onset/note_extent.h"

namespace timbrel {
namespace {

// Below this the shared layout cannot tell the harmonics apart.
constexpr double kLowPitchHz = 80;
constexpr float kWeightRangeDb = 30;
constexpr float kLeastFrameWeight = 1e-3F;
constexpr float kHannNoiseBins = 1.5F;  // The window's equivalent noise bandwidth.
constexpr float kFrameFloorPower = 1e-7F;
// Frames this near to the end are left out: where a clip is cut, they hear a click.
constexpr int kEndMarginSamples = 384;
// A window is left out unless it is this much longer than the one before.
constexpr size_t kLeastGrowthTenths = 13;

std::vector<float> FrameLevels(std::span<const float> sums) {
  std::vector<float> levels(sums.begin(), sums.end());
  for (float& level : levels) level /= kHannNoiseBins * kFullBinPower;
  ToDecibels(levels, kFrameFloorPower);
  return levels;
}

NoteSound::Window MakeNoteWindow(std::span<const float> frame_db, size_t num_samples) {
  const int frames =
      1 + std::max(0, static_cast<int>(num_samples) - kEndMarginSamples) / kNoteLayout.hop_length;
  NoteSound::Window window{num_samples, std::vector(frame_db.begin(), frame_db.begin() + frames)};
  const float top = std::ranges::max(window.weights);
  for (float& weight : window.weights)
    weight = std::max(kLeastFrameWeight, 1 + (weight - top) / kWeightRangeDb);
  const float total = std::reduce(window.weights.begin(), window.weights.end());
  for (float& weight : window.weights) weight /= total;
  return window;
}

std::vector<float> HarmonicShares(const NoteSound& sound, std::span<const float> sums) {
  constexpr float kLeastShare = 0.01F;
  const std::vector<float> mask = HarmonicMask(sound.f0_hz, sound.layout);
  std::vector<float> shares = RowDots(sound.power, mask);
  for (size_t n = 0; n < shares.size(); ++n) shares[n] /= sums[n] + 1e-20F;
  ToDecibels(shares, kLeastShare);
  return shares;
}

}  // namespace

std::vector<float> NoteSound::OwnLevels() const {
  std::vector<float> levels = frame_db;
  for (size_t n = 0; n < harmonic_share_db.size(); ++n) levels[n] += harmonic_share_db[n];
  return levels;
}

NoteSound AnalyseNote(std::span<const float> excerpt, double rough_f0_hz,
                      std::span<const double> window_ends_s, EnvelopeSource envelope,
                      int sample_rate_hz) {
  static const Stft kShared = *Stft::Create(kNoteLayout);
  static const Stft kLong =
      *Stft::Create({.fft_length = 2048, .hop_length = kNoteLayout.hop_length});
  NoteSound sound{.samples = excerpt,
                  .f0_hz = rough_f0_hz,
                  .power = kShared.Power(excerpt),
                  .layout = kNoteLayout.At(sample_rate_hz)};
  std::vector<float> sums(sound.power.rows());
  for (int n = 0; n < sound.power.rows(); ++n) sums[n] = SumOf(sound.power.row(n));
  sound.frame_db = FrameLevels(sums);

  const bool low = rough_f0_hz < kLowPitchHz;
  const FrameLayout tracked = low ? kLong.layout().At(sample_rate_hz) : sound.layout;
  sound.harmonics = low ? TrackHarmonics(kLong.Power(excerpt), tracked, rough_f0_hz)
                        : TrackHarmonics(sound.power, tracked, rough_f0_hz);
  sound.f0_hz *=
      std::exp2(PitchCentre(sound.harmonics, tracked, excerpt.size()).value_or(0) / 1200);

  if (envelope == EnvelopeSource::kHarmonics) sound.harmonic_share_db = HarmonicShares(sound, sums);
  const std::vector<float> own_db = sound.OwnLevels();
  for (const double end_s : window_ends_s) {
    const size_t length = std::min(excerpt.size(), static_cast<size_t>(end_s * sample_rate_hz));
    if (!sound.windows.empty() &&
        10 * length < kLeastGrowthTenths * sound.windows.back().num_samples)
      break;
    sound.windows.push_back(MakeNoteWindow(own_db, length));
  }
  return sound;
}

}  // namespace timbrel
