#include <algorithm>

#include "audio/excerpt.h"
#include "features/timbre/frame_statistics.h"
#include "features/vector_math.h"

namespace timbrel {

// How pulse-like the wave and its differences are, which the magnitude spectrum cannot tell: lips
// and double reeds close once a period, whereas pipes and dispersive strings spread their energy.
Matrix DescribeWaveform(const NoteSound& sound) {
  constexpr int kOrders = 3;
  constexpr size_t kLength = 512;
  Matrix frames(sound.power.rows(), 2 * kOrders);
  std::vector<float> wave(sound.samples.begin(), sound.samples.end());
  wave.resize(wave.size() + kLength + kOrders);
  for (int order = 0; order < kOrders; ++order) {
    for (int n = 0; n < frames.rows(); ++n) {
      const float* frame = &wave[std::max(0, n - 1) * static_cast<size_t>(kNoteLayout.hop_length)];
      float second = 1e-9F;
      float third = 0;
      float fourth = 0;
#pragma omp simd reduction(+ : second, third, fourth)
      for (size_t i = 0; i < kLength; ++i) {
        const float square = frame[i] * frame[i];
        second += square;
        third += square * frame[i];
        fourth += square * square;
      }
      frames(n, order) = std::log(std::max(1.0F, kLength * fourth / (second * second)));
      frames(n, kOrders + order) = third / second * std::sqrt(kLength / second);
    }
    for (size_t i = 0; i + 1 < wave.size(); ++i) wave[i] = wave[i + 1] - wave[i];
  }
  return ForEachWindow(sound, [&](const NoteSound::Window& window, std::vector<float>& row) {
    const FrameStatistics statistics(frames, window.weights);
    for (int order = 0; order < kOrders; ++order) {
      row.push_back(statistics.mean[order]);
      row.push_back(
          Compress(std::abs(statistics.mean[kOrders + order]), 0.2F));  // Polarity is chance.
      row.push_back(Compress(statistics.attack[order], 0.2F));
      row.push_back(Compress(statistics.deviation[kOrders + order], 0.03F));
    }
  });
}

}  // namespace timbrel
