#include <algorithm>

#include "features/pitch/notes.h"
#include "features/timbre/frame_statistics.h"

namespace timbrel {
namespace {

// The weighted mean absolute second difference over `lag` frames, after the attack: it passes
// modulation around 31 / lag Hz.
float ModulationDepth(std::span<const float> track, const NoteSound::Window& window, int lag) {
  float sum = 0;
  float total = 1e-6F;
  for (int n = 2 + lag; n + lag < window.num_frames(); ++n) {
    const float weight = std::min(window.weights[n - lag], window.weights[n + lag]);
    sum += weight * std::abs(track[n - lag] - 2 * track[n] + track[n + lag]);
    total += weight;
  }
  return sum / total;
}

}  // namespace

// The note itself, its glide at the onset, and its vibrato, jitter and tremolo.
Matrix DescribePitch(const NoteSound& sound) {
  const std::vector<float>& cents = sound.harmonics.cents;
  const Matrix track(1, cents);
  return ForEachWindow(sound, [&](const NoteSound::Window& window, std::vector<float>& row) {
    const FrameStatistics statistics(track, window.weights);
    row.push_back(static_cast<float>(HzToMidi(sound.f0_hz)));
    row.push_back(Compress(statistics.deviation[0], 0.5F));
    row.push_back(Compress(statistics.slope[0], 5));
    for (const int n : {1, 2, 4, 7})
      row.push_back(Compress(cents[std::min(n, window.num_frames() - 1)] - statistics.mean[0], 3));
    for (const int lag : {1, 2, 5}) {
      row.push_back(Compress(ModulationDepth(cents, window, lag), 0.2F));
      row.push_back(Compress(ModulationDepth(sound.frame_db, window, lag), 0.03F));
    }
  });
}

}  // namespace timbrel
