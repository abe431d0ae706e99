#include <array>

#include "features/math/vector_math.h"
#include "features/timbre/columns.h"
#include "features/timbre/frame_statistics.h"

namespace timbrel {
namespace {

// The harmonic after each group's last, counted from 0, and the frame after each stage's last.
constexpr std::array kCourseGroupEnds = {1, 2, 4, 8, 16};
constexpr std::array kCourseStageEnds = {2, 4, 8, 15, 28, 45, 75, 120};
constexpr std::array kWaverLags = {3, 8, 14};

// A row a frame, a column a group of harmonics: the level of the strongest.
Matrix GroupLevels(const HarmonicTracks& tracks) {
  Matrix levels(tracks.levels.rows(), kCourseGroupEnds.size());
  for (int n = 0; n < levels.rows(); ++n) {
    for (int g = 0, first = 0; g < levels.cols(); first = kCourseGroupEnds[g++]) {
      levels(n, g) =
          std::ranges::max(tracks.levels.row(n).first(kCourseGroupEnds[g]).subspan(first));
    }
  }
  return levels;
}

// The weighted correlation of two tracks' changes over three frames, after the attack.
float MovesWith(std::span<const float> a, std::span<const float> b,
                std::span<const float> weights) {
  constexpr size_t kLag = 3;
  constexpr size_t kFirstFrame = 6;
  constexpr float kLeastChange = 1e-3F;
  float ab = 0;
  float aa = kLeastChange;
  float bb = kLeastChange;
  for (size_t n = kFirstFrame; n + kLag < weights.size(); ++n) {
    const float x = a[n - kLag] - 2 * a[n] + a[n + kLag];
    const float y = b[n - kLag] - 2 * b[n] + b[n + kLag];
    ab += weights[n + kLag] * x * y;
    aa += weights[n + kLag] * x * x;
    bb += weights[n + kLag] * y * y;
  }
  return ab / std::sqrt(aa * bb);
}

}  // namespace

// The level of five groups of harmonics at fixed times, and how the note wavers more slowly than
// `pitch` measures. A stage past a window's end keeps the level of the one before.
Matrix DescribeCourse(const NoteSound& sound) {
  constexpr float kFloorDb = -55;
  constexpr float kLevelKneeDb = 4;
  constexpr float kVibratoKneeCents = 0.3F;
  constexpr float kTremoloKneeDb = 0.1F;
  const Matrix levels = GroupLevels(sound.harmonics);
  std::vector<std::vector<float>> tracks(levels.cols());
  for (int n = 0; n < levels.rows(); ++n) {
    for (int g = 0; g < levels.cols(); ++g) tracks[g].push_back(std::max(kFloorDb, levels(n, g)));
  }
  const std::vector<float> own_db = sound.OwnLevels();
  return ForEachWindow(sound, [&](const NoteSound::Window& window, std::vector<float>& row) {
    for (const std::vector<float>& track : tracks) {
      const auto heard = std::span(track).first(window.num_frames());
      const float top = MaxOf(heard);
      float level = top;
      for (size_t first = 0; const size_t end : kCourseStageEnds) {
        const size_t count = std::min(end, heard.size()) - std::min(first, heard.size());
        if (count > 0) level = SumOf(heard.subspan(first, count)) / static_cast<float>(count);
        row.push_back(Compress(level - top, kLevelKneeDb));
        first = end;
      }
    }
    for (size_t g = 1; g < tracks.size(); ++g)
      row.push_back(MovesWith(tracks[g - 1], tracks[g], window.weights));
    row.push_back(MovesWith(sound.harmonics.cents, own_db, window.weights));
    for (const int lag : kWaverLags) {
      row.push_back(
          Compress(ModulationDepth(sound.harmonics.cents, window, lag), kVibratoKneeCents));
      row.push_back(Compress(ModulationDepth(own_db, window, lag), kTremoloKneeDb));
    }
  });
}

Columns CourseColumns() {
  Columns columns;
  for (const int group : kCourseGroupEnds)
    NameColumns(columns, absl::StrCat("up_to_", group, "_before_frame"), kCourseStageEnds);
  NameColumns(columns, "moves_with_lower_up_to", std::span(kCourseGroupEnds).subspan(1));
  columns.emplace_back("level_moves_with_pitch");
  for (const int lag : kWaverLags)
    NameColumns(columns, absl::StrCat("lag_", lag), {"vibrato", "tremolo"});
  return columns;
}

}  // namespace timbrel
