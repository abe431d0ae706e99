#ifndef TIMBREL_FEATURES_TIMBRE_FRAME_STATISTICS_H_
#define TIMBREL_FEATURES_TIMBRE_FRAME_STATISTICS_H_

#include <cmath>
#include <span>
#include <vector>

#include "features/math/matrix.h"
#include "features/timbre/note_sound.h"

namespace timbrel {

// Weighted statistics over a window of each column of a per-frame matrix.
struct FrameStatistics {
  FrameStatistics(const Matrix& frames, std::span<const float> weights,
                  const FrameLayout& layout = kNoteLayout);

  std::vector<float> mean;
  std::vector<float> slope;      // Of the least-squares line, for each second.
  std::vector<float> deviation;  // Around that line.
  std::vector<float> flutter;    // The mean absolute second difference, after the attack.
  std::vector<float> attack;     // The first three frames' mean, less `mean`.
};

// The weighted mean absolute second difference over `lag` frames, after the attack: it passes
// modulation around 31 / lag Hz.
float ModulationDepth(std::span<const float> track, const NoteSound::Window& window, int lag);

// A logarithm that is linear within `knee` of zero and keeps the sign. It tames heavy tails, which
// an RBF kernel handles badly.
inline float Compress(float x, float knee) {
  return std::copysign(std::log(1 + std::abs(x) / knee), x);
}

inline void Append(std::vector<float>& row, std::span<const float> values) {
  row.insert(row.end(), values.begin(), values.end());
}

inline void AppendCompressed(std::vector<float>& row, std::span<const float> values, float knee) {
  for (const float value : values) row.push_back(Compress(value, knee));
}

// A row for each window, filled by describe(window, row).
template <typename Describe>
Matrix ForEachWindow(const NoteSound& sound, const Describe& describe) {
  constexpr size_t kWidestSet = 72;
  Matrix rows;
  std::vector<float> row;
  row.reserve(kWidestSet);
  rows.Reserve(sound.windows.size(), kWidestSet);
  for (const NoteSound::Window& window : sound.windows) {
    row.clear();
    describe(window, row);
    rows.AppendRow(row);
  }
  return rows;
}

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_TIMBRE_FRAME_STATISTICS_H_
