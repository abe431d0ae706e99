#include <algorithm>
#include <array>

#include "features/timbre/columns.h"
#include "features/timbre/frame_statistics.h"

namespace timbrel {
namespace {

constexpr float kHarmonicRangeDb = 55;
constexpr int kListedLevels = 12;
constexpr int kListedBumps = 5;  // From the second harmonic on.
// The series reaches as far as its harmonics are within this of the strongest.
constexpr std::array kReachRangesDb = {10.0F, 25.0F, 40.0F};
constexpr std::array kHarmonicGroups = {"1", "2", "3_to_4", "5_to_8", "9_to_16"};

// The mean of `values` over the harmonics 1, 2, 3 to 4, 5 to 8 and 9 to 16, each counting by its
// height over the floor. A group without any takes the value of the one before.
std::vector<float> GroupMeans(std::span<const float> values, std::span<const float> relative_db) {
  constexpr float kLastGroupWeight = 0.02F;
  std::vector<float> means;
  float mean = 0;
  for (size_t first = 0, end = 1; end <= values.size(); first = end, end *= 2) {
    float sum = kLastGroupWeight * mean;
    float total = kLastGroupWeight;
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
  constexpr float kLeastWeight = 0.1F;
  constexpr float kBumpKneeDb = 5;
  constexpr float kIrregularityKneeDb = 1;
  constexpr float kOddExcessKneeDb = 2;
  constexpr float kReachSoftnessDb = 10;
  float irregularity = 0;
  float odd_excess = 0;
  float total = kLeastWeight;
  for (int h = 1; h + 1 < count; ++h) {
    const float bump = relative_db[h] - (relative_db[h - 1] + relative_db[h + 1]) / 2;
    const float weight = 1 + std::max(relative_db[h - 1], relative_db[h + 1]) / kHarmonicRangeDb;
    irregularity += weight * std::abs(bump);
    odd_excess += weight * (h % 2 == 0 ? bump : -bump);
    total += weight;
    if (h <= kListedBumps) row.push_back(Compress(bump, kBumpKneeDb));
  }
  for (int h = std::max(1, count - 1); h <= kListedBumps; ++h) row.push_back(0);
  row.push_back(Compress(irregularity / total, kIrregularityKneeDb));
  row.push_back(Compress(odd_excess / total, kOddExcessKneeDb));
  // How far the series reaches, in harmonics and in frequency.
  for (const float range : kReachRangesDb) {
    float reach = 0;
    for (const float level : relative_db)
      reach += std::clamp(0.5F + (level + range) / kReachSoftnessDb, 0.0F, 1.0F);
    row.push_back(std::log(reach));
  }
  const auto strongest =
      static_cast<double>(std::ranges::max_element(relative_db) - relative_db.begin() + 1);
  row.push_back(static_cast<float>(std::log(strongest * f0_hz)));
}

}  // namespace

// The levels of the note's harmonics, and how they enter, waver and decay.
Matrix DescribeHarmonics(const NoteSound& sound) {
  constexpr float kLevelKneeDb = 25;
  constexpr float kSlopeKneeDbPerS = 5;
  constexpr float kDeviationKneeDb = 0.5F;
  constexpr float kFlutterKneeDb = 0.02F;
  constexpr float kAttackKneeDb = 4;
  constexpr float kClearanceKneeDb = 50;
  constexpr float kClearanceAttackKneeDb = 20;
  constexpr float kStretchKnee = 0.003F;
  constexpr float kStretchFlutterKnee = 0.001F;
  constexpr float kUnevennessKneeDbPerS = 2;
  const HarmonicTracks& tracks = sound.harmonics;
  Matrix clearance = tracks.levels;
  for (size_t i = 0; i < clearance.values().size(); ++i)
    clearance.values()[i] -= tracks.valleys.values()[i];
  return ForEachWindow(sound, [&](const NoteSound::Window& window, std::vector<float>& row) {
    const FrameStatistics levels(tracks.levels, window.weights, sound.layout);
    const FrameStatistics stretch(tracks.stretch, window.weights, sound.layout);
    const FrameStatistics clear(clearance, window.weights, sound.layout);
    std::vector<float> relative = levels.mean;
    const float top = std::ranges::max(relative);
    for (float& level : relative) level = std::max(level - top, -kHarmonicRangeDb);
    std::fill(relative.begin() + tracks.num_harmonics, relative.end(), -kHarmonicRangeDb);
    AppendCompressed(row, std::span(relative).first(kListedLevels), kLevelKneeDb);
    AppendProfileShape(relative, tracks.num_harmonics, sound.f0_hz, row);

    const auto append_groups = [&](std::span<const float> values, float knee) {
      AppendCompressed(row, GroupMeans(values, relative), knee);
    };
    append_groups(levels.slope, kSlopeKneeDbPerS);
    append_groups(levels.deviation, kDeviationKneeDb);
    append_groups(levels.flutter, kFlutterKneeDb);
    append_groups(levels.attack, kAttackKneeDb);
    append_groups(clear.mean, kClearanceKneeDb);
    append_groups(clear.attack, kClearanceAttackKneeDb);
    append_groups(stretch.mean, kStretchKnee);
    append_groups(stretch.flutter, kStretchFlutterKnee);
    // Stiff strings and beating ones decay unevenly from one harmonic to the next.
    std::vector<float> unevenness(relative.size());
    for (int h = 1; h < tracks.num_harmonics; ++h)
      unevenness[h] = std::abs(levels.slope[h] - levels.slope[h - 1]);
    AppendCompressed(row, std::span<const float>(GroupMeans(unevenness, relative)).subspan(1),
                     kUnevennessKneeDbPerS);
  });
}

Columns HarmonicColumns() {
  Columns columns;
  NumberColumns(columns, "level", 1, kListedLevels);
  NumberColumns(columns, "bump", 2, kListedBumps + 1);
  columns.insert(columns.end(), {"irregularity", "odd_excess"});
  NameColumns(columns, "reach_within_db", kReachRangesDb);
  columns.emplace_back("strongest_frequency");
  for (const char* measure : {"slope", "deviation", "flutter", "attack", "clearance",
                              "clearance_attack", "stretch", "stretch_flutter"})
    NameColumns(columns, measure, kHarmonicGroups);
  NameColumns(columns, "uneven_decay", std::span(kHarmonicGroups).subspan(1));
  return columns;
}

}  // namespace timbrel
