#include <algorithm>
#include <array>

#include "features/timbre/frame_statistics.h"

namespace timbrel {
namespace {

constexpr float kHarmonicRangeDb = 55;

// The mean of `values` over the harmonics 1, 2, 3 to 4, 5 to 8 and 9 to 16, each counting by its
// height over the floor. A group without any takes the value of the one before.
std::vector<float> GroupMeans(std::span<const float> values, std::span<const float> relative_db) {
  std::vector<float> means;
  float mean = 0;
  for (size_t first = 0, end = 1; end <= values.size(); first = end, end *= 2) {
    float sum = 0.02F * mean;
    float total = 0.02F;
    for (size_t h = first; h < end; ++h) {
      const float weight = 1 + relative_db[h] / kHarmonicRangeDb;
      sum += weight * weight * values[h];
      total += weight * weight;
    }
    mean = sum / total;
    means.push_back(mean);
  }
  return means;
}

void AppendProfileShape(std::span<const float> relative_db, int count, double f0_hz,
                        std::vector<float>& row) {
  float irregularity = 0;
  float odd_excess = 0;
  float total = 0.1F;
  for (int h = 1; h + 1 < count; ++h) {
    const float bump = relative_db[h] - (relative_db[h - 1] + relative_db[h + 1]) / 2;
    const float weight = 1 + std::max(relative_db[h - 1], relative_db[h + 1]) / kHarmonicRangeDb;
    irregularity += weight * std::abs(bump);
    odd_excess += weight * (h % 2 == 0 ? bump : -bump);
    total += weight;
    if (h <= 5) row.push_back(Compress(bump, 5));
  }
  for (int h = std::max(1, count - 1); h <= 5; ++h) row.push_back(0);
  row.push_back(Compress(irregularity / total, 1));
  row.push_back(Compress(odd_excess / total, 2));
  // How far the series reaches, in harmonics and in frequency.
  for (const float range : {10.0F, 25.0F, 40.0F}) {
    float reach = 0;
    for (const float level : relative_db)
      reach += std::clamp(0.5F + (level + range) / 10, 0.0F, 1.0F);
    row.push_back(std::log(reach));
  }
  const auto strongest =
      static_cast<double>(std::ranges::max_element(relative_db) - relative_db.begin() + 1);
  row.push_back(static_cast<float>(std::log(strongest * f0_hz)));
}

}  // namespace

// The levels of the note's harmonics, and how they enter, waver and decay.
Matrix DescribeHarmonics(const NoteSound& sound) {
  const HarmonicTracks& tracks = sound.harmonics;
  Matrix clearance = tracks.levels;
  for (size_t i = 0; i < clearance.values().size(); ++i)
    clearance.values()[i] -= tracks.valleys.values()[i];
  return ForEachWindow(sound, [&](const NoteSound::Window& window, std::vector<float>& row) {
    const FrameStatistics levels(tracks.levels, window.weights);
    const FrameStatistics stretch(tracks.stretch, window.weights);
    const FrameStatistics clear(clearance, window.weights);
    std::vector<float> relative = levels.mean;
    const float top = std::ranges::max(relative);
    for (float& level : relative) level = std::max(level - top, -kHarmonicRangeDb);
    std::fill(relative.begin() + tracks.num_harmonics, relative.end(), -kHarmonicRangeDb);
    AppendCompressed(row, std::span(relative).first(12), 25);
    AppendProfileShape(relative, tracks.num_harmonics, sound.f0_hz, row);

    const auto append_groups = [&](std::span<const float> values, float knee) {
      AppendCompressed(row, GroupMeans(values, relative), knee);
    };
    append_groups(levels.slope, 5);
    append_groups(levels.deviation, 0.5F);
    append_groups(levels.flutter, 0.02F);
    append_groups(levels.attack, 4);
    append_groups(clear.mean, 50);
    append_groups(clear.attack, 20);
    append_groups(stretch.mean, 0.003F);
    append_groups(stretch.flutter, 0.001F);
    // Stiff strings and beating ones decay unevenly from one harmonic to the next.
    std::vector<float> unevenness(relative.size());
    for (int h = 1; h < tracks.num_harmonics; ++h)
      unevenness[h] = std::abs(levels.slope[h] - levels.slope[h - 1]);
    AppendCompressed(row, std::span<const float>(GroupMeans(unevenness, relative)).subspan(1), 2);
  });
}

}  // namespace timbrel
