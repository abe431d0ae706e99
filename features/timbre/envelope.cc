#include <algorithm>

#include "audio/excerpt.h"
#include "features/math/products.h"
#include "features/math/vector_math.h"
#include "features/timbre/columns.h"
#include "features/timbre/frame_statistics.h"

namespace timbrel {
namespace {

constexpr size_t kStepSamples = 32;

// How far under the top the level is when a rise is timed, and when its length is measured.
constexpr std::array kRiseDropsDb = {12.0F, 6.0F, 3.0F, 1.0F, 0.0F};
constexpr std::array kHoldDropsDb = {3.0F, 6.0F, 12.0F, 20.0F};
// The level is averaged up to the first of these, and from each to twice its time.
constexpr std::array kEarlyTimesS = {0.006F, 0.012F, 0.025F, 0.05F, 0.1F};

// The level at every step, each over at least one period from there on.
std::vector<float> FineLevels(const NoteSound& sound, float step_s) {
  constexpr size_t kLeastSteps = 3;
  constexpr float kFloorPower = 1e-5F;
  const std::vector<float> powers = BlockPowers(sound.samples, kStepSamples);
  const size_t width = std::min(
      powers.size(),
      std::max<size_t>(kLeastSteps, static_cast<size_t>(1.5 + 1 / (sound.f0_hz * step_s))));
  std::vector<float> levels(powers.size() - width + 1);
  AddCorrelation(powers.data(), std::vector(width, 1 / static_cast<float>(width)), levels);
  ToDecibels(levels, kFloorPower);
  const std::vector<float>& shares = sound.harmonic_share_db;
  for (size_t i = 0; !shares.empty() && i < levels.size(); ++i) {
    constexpr size_t kSteps = kNoteLayout.hop_length / kStepSamples;
    const size_t n = i / kSteps;
    levels[i] += std::lerp(shares[n], shares[std::min(n + 1, shares.size() - 1)],
                           static_cast<float>(i % kSteps) / kSteps);
  }
  return levels;
}

float MeanLevel(std::span<const float> levels, float step_s, float from_s, float to_s) {
  const size_t first = std::min(levels.size() - 1, static_cast<size_t>(from_s / step_s));
  const size_t end = std::clamp(static_cast<size_t>(to_s / step_s), first + 1, levels.size());
  float sum = 0;
  for (size_t i = first; i < end; ++i) sum += levels[i];
  return sum / static_cast<float>(end - first);
}

}  // namespace

// The temporal envelope: how fast the note rises, and how it holds or decays.
Matrix DescribeEnvelope(const NoteSound& sound) {
  constexpr float kLevelKneeDb = 4;
  constexpr float kSlopeKneeDbPerS = 3;
  constexpr float kDeviationKneeDb = 0.2F;
  constexpr float kFlutterKneeDb = 0.01F;
  constexpr float kFallKneeDb = 0.3F;
  constexpr int kFirstFrameAfterAttack = 5;
  constexpr int kEndOfEarlyFall = 12;  // In frames.
  const float step_s = kStepSamples / static_cast<float>(sound.layout.sample_rate_hz);
  const std::vector<float> all_levels = FineLevels(sound, step_s);
  const std::vector<float> own_db = sound.OwnLevels();
  const Matrix frame_levels(1, own_db);
  return ForEachWindow(sound, [&](const NoteSound::Window& window, std::vector<float>& row) {
    const auto levels =
        std::span(all_levels)
            .first(std::clamp<size_t>(window.num_samples / kStepSamples, 1, all_levels.size()));
    const float length_s = static_cast<float>(levels.size()) * step_s;
    const float top = MaxOf(levels);
    const auto log_time = [&](auto position) {
      return std::log(1 + static_cast<float>(position - levels.begin()));
    };
    for (const float drop : kRiseDropsDb) {
      row.push_back(
          log_time(std::ranges::find_if(levels, [&](float level) { return level >= top - drop; })));
    }
    for (const float drop : kHoldDropsDb) {
      const auto above =
          std::ranges::count_if(levels, [&](float level) { return level >= top - drop; });
      row.push_back(std::log(static_cast<float>(above) / static_cast<float>(levels.size())));
    }
    const auto append_level = [&](float from_s, float to_s) {
      row.push_back(Compress(MeanLevel(levels, step_s, from_s, to_s) - top, kLevelKneeDb));
    };
    append_level(0, kEarlyTimesS[0]);
    for (const float from_s : kEarlyTimesS) append_level(from_s, 2 * from_s);
    for (const float part : {0.0F, 0.25F, 0.5F, 0.75F})
      append_level(part * length_s, (part + 0.25F) * length_s);
    const FrameStatistics statistics(frame_levels, window.weights, sound.layout);
    row.push_back(Compress(statistics.slope[0], kSlopeKneeDbPerS));
    row.push_back(Compress(statistics.deviation[0], kDeviationKneeDb));
    row.push_back(Compress(statistics.flutter[0], kFlutterKneeDb));
    // A struck or plucked note only ever falls; a blown or bowed one also rises again.
    float rises = 0;
    float steepest_fall = 0;
    for (int n = kFirstFrameAfterAttack; n < window.num_frames(); ++n) {
      const float change = own_db[n] - own_db[n - 2];
      rises += window.weights[n] * std::max(0.0F, change);
      if (n < kEndOfEarlyFall) steepest_fall = std::min(steepest_fall, change);
    }
    row.push_back(Compress(rises, kFlutterKneeDb));
    row.push_back(Compress(steepest_fall, kFallKneeDb));
    row.push_back(std::log(length_s));
  });
}

Columns EnvelopeColumns() {
  Columns columns;
  NameColumns(columns, "rise_time_to_db", kRiseDropsDb);
  NameColumns(columns, "share_within_db", kHoldDropsDb);
  columns.emplace_back("level_from_s_0");
  NameColumns(columns, "level_from_s", kEarlyTimesS);
  NumberColumns(columns, "level_in_quarter", 1, 4);
  columns.insert(columns.end(),
                 {"slope", "deviation", "flutter", "later_rises", "steepest_early_fall", "length"});
  return columns;
}

}  // namespace timbrel
