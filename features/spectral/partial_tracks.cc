#include "features/spectral/partial_tracks.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>

#include "audio/audio.h"

namespace timbrel {
namespace {

constexpr double kFullTurn = 2 * std::numbers::pi;
constexpr float kMatchRatio = 0.03F;

double RadiansPerSample(const SpectralPeak& peak, int sample_rate_hz) {
  return kFullTurn * peak.frequency_hz / sample_rate_hz;
}

// The same sinusoid `samples` later, and silent.
SpectralPeak Faded(const SpectralPeak& peak, int samples, int sample_rate_hz) {
  return {peak.frequency_hz, 0,
          static_cast<float>(std::remainder(
              peak.phase + samples * RadiansPerSample(peak, sample_rate_hz), kFullTurn))};
}

void AddSegment(const SpectralPeak& from, const SpectralPeak& to, int64_t start, int length,
                int sample_rate_hz, std::vector<float>& out) {
  const double span = length;
  const double speed = RadiansPerSample(from, sample_rate_hz);
  const double acceleration = RadiansPerSample(to, sample_rate_hz) - speed;
  // The number of whole turns is the one that bends the phase least.
  const double turns =
      std::round((from.phase + speed * span - to.phase + acceleration * span / 2) / kFullTurn);
  const double excess = to.phase + kFullTurn * turns - from.phase - speed * span;
  const double square = 3 * excess / (span * span) - acceleration / span;
  const double cube = -2 * excess / (span * span * span) + acceleration / (span * span);
  for (int64_t i = std::max<int64_t>(start, 0); i < std::min(start + length, std::ssize(out));
       ++i) {
    const auto t = static_cast<double>(i - start);
    const double amplitude = from.amplitude + (to.amplitude - from.amplitude) * t / span;
    out[i] += static_cast<float>(amplitude *
                                 std::cos(from.phase + t * (speed + t * (square + t * cube))));
  }
}

}  // namespace

std::vector<PartialTrack> TrackPartials(std::span<const std::vector<SpectralPeak>> frames) {
  std::vector<PartialTrack> tracks;
  std::vector<size_t> living;
  for (int n = 0; n < std::ssize(frames); ++n) {
    const std::vector<SpectralPeak>& peaks = frames[n];
    std::vector<std::tuple<float, size_t, size_t>> matches;
    for (const size_t track : living) {
      for (size_t p = 0; p < peaks.size(); ++p) {
        const float distance =
            std::abs(peaks[p].frequency_hz / tracks[track].peaks.back().frequency_hz - 1);
        if (distance < kMatchRatio) matches.emplace_back(distance, track, p);
      }
    }
    std::ranges::sort(matches);
    living.clear();
    std::vector<bool> taken(peaks.size());
    for (const auto& [distance, track, p] : matches) {
      if (taken[p] || std::ranges::count(living, track) > 0) continue;
      taken[p] = true;
      tracks[track].peaks.push_back(peaks[p]);
      living.push_back(track);
    }
    for (size_t p = 0; p < peaks.size(); ++p) {
      if (taken[p]) continue;
      living.push_back(tracks.size());
      tracks.push_back({n, {peaks[p]}});
    }
  }
  return tracks;
}

std::vector<float> Resynthesize(std::span<const PartialTrack> tracks, int hop_length,
                                size_t num_samples, int sample_rate_hz) {
  std::vector<float> out(num_samples);
  for (const PartialTrack& track : tracks) {
    int64_t start = (track.first_frame - int64_t{1}) * hop_length;
    SpectralPeak previous = Faded(track.peaks.front(), -hop_length, sample_rate_hz);
    for (const SpectralPeak& peak : track.peaks) {
      AddSegment(std::exchange(previous, peak), peak, start, hop_length, sample_rate_hz, out);
      start += hop_length;
    }
    AddSegment(previous, Faded(previous, hop_length, sample_rate_hz), start, hop_length,
               sample_rate_hz, out);
  }
  return out;
}

Residual SubtractResynthesis(std::span<const float> clip, std::span<const float> resynthesis) {
  std::vector<float> rest(clip.size());
  double energy = 1e-30;
  double rest_energy = 1e-30;
  for (size_t i = 0; i < clip.size(); ++i) {
    rest[i] = clip[i] - resynthesis[i];
    energy += clip[i] * clip[i];
    rest_energy += rest[i] * rest[i];
  }
  return {std::move(rest), 10 * std::log10(rest_energy / energy)};
}

}  // namespace timbrel
