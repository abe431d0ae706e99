#include "features/onset/sound_finder.h"

#include <algorithm>
#include <cmath>

#include "features/math/products.h"
#include "features/math/vector_math.h"
#include "features/spectral/per_rate.h"

namespace timbrel {
namespace {

// A partial lasts if it stays in its bin for this many frames, which is 100 ms at 16 kHz.
constexpr int kLastingFrames = 4;
constexpr int kMostSounds = 16;
// The background is the mean of the frames that are up to 6 dB over the quietest.
constexpr float kQuietRange = 4;
// Power up to this multiple of the background's counts as background.
constexpr float kBackgroundMargin = 2;
// A clip whose top is under 6 dB over its background is one steady sound.
constexpr float kLeastContrast = 4;
// A sound ends 25 dB under its top. It begins only 15 dB under it, because anything quieter in
// front of it may belong to the room.
constexpr float kSoundRange = 3e-3F;
constexpr float kFrontRange = 0.03F;
// The clip's loudest sound, which need have no partials, reaches to 17 dB under its top.
constexpr float kLoudRange = 0.02F;
// A quieter sound is a candidate if it is 10 dB over the rest of the clip, and within 32 dB of the
// loudest.
constexpr float kLeastOverRest = 10;
constexpr float kLeastUnderLoudest = 6e-4F;
// A steady sound that fills the clip is a candidate within 13 dB of the loudest. Any quieter, it is
// hum.
constexpr float kLeastSteadyShare = 0.05F;

// A weight for each bin that fades out rumble, which is loud in power and faint to the ear.
const std::vector<float>& Audibility(int sample_rate_hz) {
  return OncePerRate(sample_rate_hz, [&] {
    constexpr double kCornerHz = 50;
    const FrameLayout layout = kSearchLayout.At(sample_rate_hz);
    std::vector<float> weights(layout.num_bins());
    for (size_t k = 0; k < weights.size(); ++k) {
      const double ratio = std::pow(static_cast<double>(k) * layout.bin_hz() / kCornerHz, 3);
      weights[k] = static_cast<float>(ratio / (1 + ratio));
    }
    return weights;
  });
}

float MedianOf(std::vector<float> values) {
  std::ranges::nth_element(values, values.begin() + std::ssize(values) / 2);
  return values[values.size() / 2];
}

// The mean spectrum of the quietest whole frames; zeroes for a clip that is too short to tell.
std::vector<float> Background(const Matrix& power, std::span<const float> levels) {
  constexpr int kLeastFrames = 8;
  if (power.rows() < kLeastFrames) return std::vector<float>(power.cols());
  const float quietest = std::ranges::min(levels.subspan(1, levels.size() - 3));
  std::vector<int> frames;
  for (int n = 1; n + 2 < power.rows(); ++n) {
    if (levels[n] <= kQuietRange * quietest) frames.push_back(n);
  }
  return MeanOfFrames(power, frames);
}

// Whether two power spectra are so alike in shape that they are one sound, at any two levels.
bool AreOneSound(std::span<const float> a, std::span<const float> b) {
  constexpr float kLeastCosine = 0.8F;  // The cosine is of their magnitudes.
  std::vector<float> products(a.size());
  MultiplyElements(a.data(), b.data(), products);
  SquareRoots(products);
  return SumOf(products) > kLeastCosine * std::sqrt(SumOf(a)) * std::sqrt(SumOf(b));
}

// For each frame, the power of its partials: what stays in its bin for the next frames, stands over
// the background, and stands out from the bins beside it.
std::vector<float> LastingPartials(const Matrix& power, std::span<const float> levels,
                                   std::span<const float> background,
                                   std::span<const float> audibility) {
  // The bins beside a peak are taken just past a Hann window's main lobe.
  constexpr size_t kSide = 3;
  // A lasting level counts a little too, because the partials of the lowest notes and of a wide
  // vibrato blur.
  constexpr float kLevelWeight = 0.02F;
  const size_t bins = power.cols();
  const std::span<const float> weights = audibility.first(bins - kSide);
  const float steady = kBackgroundMargin * DotOf(background, audibility);
  std::vector<float> lasting(power.rows());
  std::vector<float> least(bins);
  std::vector<float> beside(kSide + bins);  // Shifted, so that the lowest bins have a neighbour.
  for (int n = 0; n == 0 || n + kLastingFrames <= power.rows(); ++n) {
    const auto row = [&](int ahead) {
      return power.row(std::min(n + ahead, power.rows() - 1)).data();
    };
    LeastOf(row(0), row(1), least);
    for (int ahead = 2; ahead < kLastingFrames; ++ahead) LeastOf(least.data(), row(ahead), least);
    AddScaled(background.data(), -kBackgroundMargin, least);
    std::copy_n(row(1), bins, &beside[kSide]);
    lasting[n] =
        WeightedExcess(weights, least.data(), beside.data(), &beside[2 * kSide]) +
        kLevelWeight * std::max(0.0F, std::ranges::min(levels.subspan(
                                          n, std::min<size_t>(kLastingFrames, levels.size()))) -
                                          steady);
  }
  return lasting;
}

// The frames around `top` that are over `threshold`, across gaps of up to `max_gap`. A negative
// level marks a frame of another sound, and ends them.
FoundSound Around(std::span<const float> levels, int top, float threshold, int max_gap) {
  const auto edge = [&](int step) {
    int last = top;
    for (int n = top + step;
         n >= 0 && n < std::ssize(levels) && levels[n] >= 0 && std::abs(n - last) <= max_gap + 1;
         n += step) {
      if (levels[n] > threshold) last = n;
    }
    return last;
  };
  return {edge(-1), edge(1) + 1, 0};
}

// A device's beep: one short sinusoid that neither swells nor decays.
bool IsBeep(const Matrix& power, std::span<const float> lasting, const FoundSound& sound) {
  constexpr int kLongestFrames = 20;
  constexpr float kLevelRange = 0.7F;
  constexpr float kLeastPurity = 0.97F;
  const auto levels = lasting.subspan(sound.first, sound.end - sound.first);
  const float top = MaxOf(levels);
  const auto level = std::ranges::count_if(levels, [&](float x) { return x > kLevelRange * top; });
  if (std::ssize(levels) > kLongestFrames || 2 * level + 1 < std::ssize(levels)) return false;
  const std::vector<float> spectrum =
      MeanSpectrum(power, sound.first, std::min(power.rows(), sound.end + 2));
  const auto peak = std::clamp<int64_t>(std::ranges::max_element(spectrum) - spectrum.begin(), 3,
                                        power.cols() - 4);
  return SumOf(std::span(spectrum).subspan(peak - 3, 7)) > kLeastPurity * SumOf(spectrum);
}

std::vector<FoundSound> LastingSounds(const Matrix& power, std::span<const float> levels,
                                      std::span<const float> background,
                                      std::span<const float> audibility) {
  constexpr float kClaimed = -1;
  constexpr float kBeepWeight = 0.1F;
  std::vector<float> lasting = LastingPartials(power, levels, background, audibility);
  std::vector<FoundSound> sounds;
  const float least = kLeastUnderLoudest * kSoundRange * MaxOf(lasting);
  while (sounds.size() < kMostSounds) {
    const auto top = std::ranges::max_element(lasting);
    if (*top <= least) break;
    FoundSound sound =
        Around(lasting, static_cast<int>(top - lasting.begin()), kSoundRange * *top, 1);
    const int rise =
        Around(lasting, static_cast<int>(top - lasting.begin()), kFrontRange * *top, 1).first;
    // Loudness grows about as the fourth root of power.
    for (int n = sound.first; n < sound.end; ++n)
      sound.prominence += std::sqrt(std::sqrt(lasting[n]));
    if (IsBeep(power, lasting, sound)) sound.prominence *= kBeepWeight;
    // The sound claims its dying tail too, so that the tail is not found as another sound.
    const float tail_level = kSoundRange * *top;
    int tail = sound.end;
    while (tail < power.rows() && lasting[tail] > 0 && lasting[tail] <= tail_level) ++tail;
    std::fill(lasting.begin() + sound.first, lasting.begin() + tail, kClaimed);
    sound.first = rise;
    sound.end = std::min(power.rows(), sound.end + kLastingFrames - 1);
    sounds.push_back(sound);
  }
  std::ranges::stable_sort(sounds, std::greater(), &FoundSound::prominence);
  return sounds;
}

// Whether `sound` is much louder than the rest of the clip, as one voice in a crowd is not.
bool StandsOut(std::span<const float> levels, const FoundSound& sound, const FoundSound& loudest) {
  const float level = MaxOf(levels.subspan(sound.first, sound.end - sound.first));
  std::vector<float> rest;
  for (int n = 0; n < std::ssize(levels); ++n) {
    const FoundSound frame{n, n + 1};
    if (!frame.Overlaps(sound) && !frame.Overlaps(loudest)) rest.push_back(levels[n]);
  }
  return level > kLeastUnderLoudest * MaxOf(levels) &&
         (rest.size() < kLastingFrames || level > kLeastOverRest * MedianOf(std::move(rest)));
}

// Sums the frames' compressed levels. Length then counts beside the peak, so that a click is not
// louder than a drum.
float Loudness(std::span<const float> levels, const FoundSound& sound) {
  constexpr float kExponent = 0.7F;
  float sum = 0;
  for (int n = sound.first; n < sound.end; ++n) sum += std::pow(levels[n], kExponent);
  return sum;
}

}  // namespace

Matrix SearchSpectrogram(std::span<const float> samples) {
  static const Stft kStft = *Stft::Create(kSearchLayout);
  return kStft.Power(samples);
}

std::vector<float> MeanSpectrum(const Matrix& power, int first, int end) {
  std::vector<float> mean(power.cols());
  const float share = 1 / static_cast<float>(end - first);
  for (int n = first; n < end; ++n) AddScaled(power.row(n).data(), share, mean);
  return mean;
}

std::vector<float> MeanOfFrames(const Matrix& power, std::span<const int> frames) {
  std::vector<float> mean(power.cols());
  for (const int n : frames)
    AddScaled(power.row(n).data(), 1 / static_cast<float>(frames.size()), mean);
  return mean;
}

FoundSounds FindSounds(const Matrix& power, int sample_rate_hz) {
  const std::vector<float>& audibility = Audibility(sample_rate_hz);
  const std::vector<float> levels = RowDots(power, audibility);
  const auto top = static_cast<int>(std::ranges::max_element(levels) - levels.begin());
  std::vector<float> background = Background(power, levels);
  // A note that fills the clip is no background to its own swell.
  if (AreOneSound(background,
                  MeanSpectrum(power, std::max(0, top - 2), std::min(power.rows(), top + 3))))
    std::ranges::fill(background, 0);
  const float steady = DotOf(background, audibility);
  const FoundSound whole{0, power.rows(), 0};
  if (levels[top] < kLeastContrast * steady) return {{whole}};

  FoundSound loudest =
      Around(levels, top, std::max(kLoudRange * levels[top], kBackgroundMargin * steady), 1);
  FoundSounds found{.all = LastingSounds(power, levels, background, audibility)};
  bool has_top = false;
  for (const FoundSound& sound : found.all) {
    // A lasting sound that starts within a frame of the clip's top is that sound.
    const bool is_top = !has_top && sound.Overlaps({top, top + 2});
    has_top = has_top || is_top;
    if (is_top || StandsOut(levels, sound, loudest)) found.candidates.push_back(sound);
  }
  if (!has_top) found.candidates.push_back(loudest);
  found.loudest =
      std::ranges::max_element(found.candidates, {},
                               [&](const FoundSound& sound) { return Loudness(levels, sound); }) -
      found.candidates.begin();
  if (steady > kLeastSteadyShare * levels[top]) found.candidates.push_back(whole);
  return found;
}

}  // namespace timbrel
