#include "features/timbre/gesture.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>

#include "features/math/fft.h"
#include "features/math/vector_math.h"
#include "features/pitch/pitch_motion.h"
#include "features/timbre/frame_statistics.h"

namespace timbrel {
namespace {

// All lengths are in frames of kNoteLayout, which are 16 ms apart.
constexpr int kGestureLeadFrames = 62;
constexpr int kGestureFrames = 188;
constexpr float kGestureFloorDb = -60;
// The sound's length is measured at each of these levels under its top.
constexpr std::array kLengthDropsDb = {3, 6, 10, 15, 20, 25, 30, 35};
constexpr float kBodyDropDb = 10;
constexpr float kAudibleDropDb = 25;
constexpr std::array kFallFrames = {2, 4, 8};
constexpr int kReleaseFrames = 4;
constexpr std::array kTailFrames = {4, 8, 16, 32};
constexpr std::array kSlideStagePercents = {10, 25, 50, 75, 90, 100};
constexpr std::array kSlideWidthsCents = {15, 50};
constexpr std::array kWaverEdgesHz = {1.0, 3.5, 5.5, 8.0, 12.0, 20.0, 31.0};
constexpr std::array kSteadyPercentiles = {10, 50, 90};

// One sound in a spectrogram, from its own start until the next sound or the clip's end.
struct Gesture {
  float Level(int n) const { return n < std::ssize(levels_db) ? levels_db[n] : kGestureFloorDb; }

  // The last frame that is within `drop_db` of the top.
  int End(float drop_db) const {
    int n = static_cast<int>(levels_db.size()) - 1;
    while (n > 0 && levels_db[n] <= -drop_db) --n;
    return n;
  }

  // The audible frame from which the level falls most in `frames`.
  int SteepestFall(int frames) const {
    constexpr float kLeastLevelDb = -30;
    const auto fall = [&](int n) {
      return Level(n) > kLeastLevelDb ? Level(n) - Level(n + frames) : 0;
    };
    int steepest = 0;
    for (int n = 1; n < std::ssize(levels_db); ++n)
      steepest = fall(n) > fall(steepest) ? n : steepest;
    return steepest;
  }

  Matrix power;
  FrameLayout layout;
  int first = 0;                 // The sound's first frame in `power`.
  std::vector<float> levels_db;  // From that frame on, under the sound's top.
};

Gesture FollowSound(std::span<const float> clip, size_t onset, int sample_rate_hz) {
  constexpr int kFirstBinOverRumble = 3;
  constexpr int kTopFrames = 112;  // The top lies within these from the onset.
  constexpr float kStartDropDb = 26;
  constexpr float kNextSoundRiseDb = 15;
  constexpr size_t kHop = kNoteLayout.hop_length;
  static const Stft kStft = *Stft::Create(kNoteLayout);
  onset = std::min(onset, clip.size());
  const size_t lead = std::min<size_t>(onset / kHop, kGestureLeadFrames);
  clip = clip.subspan(onset - lead * kHop);
  Gesture sound{kStft.Power(clip.first(std::min(clip.size(), (lead + kGestureFrames) * kHop))),
                kNoteLayout.At(sample_rate_hz)};
  const auto last_bin = static_cast<size_t>(kTimbreBandHz / sound.layout.bin_hz());
  std::vector<float> levels(sound.power.rows());
  for (int n = 0; n < sound.power.rows(); ++n)
    levels[n] = SumOf(sound.power.row(n).first(last_bin).subspan(kFirstBinOverRumble));
  ToDecibels(levels, 1e-20F);
  const auto at_onset = levels.begin() + static_cast<int>(lead);
  const auto top = std::max_element(
      at_onset, at_onset + std::min<ptrdiff_t>(kTopFrames, levels.end() - at_onset));
  const float top_db = *top;
  for (float& level : levels) level = std::clamp(level - top_db, kGestureFloorDb, 0.0F);

  // A slide begins before the front end hears a steady pitch in it.
  auto start = at_onset;
  while (start > levels.begin() && start[-1] > -kStartDropDb) --start;
  auto end = top;
  for (float least = 0; end < levels.end() && end - start < kGestureFrames; ++end) {
    least = std::min(least, *end);
    if (least<-kAudibleDropDb&& * end> least + kNextSoundRiseDb) break;
  }
  sound.first = static_cast<int>(start - levels.begin());
  sound.levels_db.assign(start, end);
  return sound;
}

float LogFrames(int frames) { return std::log(1 + static_cast<float>(frames)); }

void AddLengths(const Gesture& sound, std::vector<float>& row) {
  constexpr float kFallKneeDb = 4;
  for (int before = 0; const int drop_db : kLengthDropsDb) {
    const int end = sound.End(static_cast<float>(drop_db));
    row.insert(row.end(), {LogFrames(end), LogFrames(end - std::exchange(before, end))});
  }
  for (const int frames : kFallFrames) {
    const int n = sound.SteepestFall(frames);
    row.push_back(Compress(sound.Level(n) - sound.Level(n + frames), kFallKneeDb));
  }
}

// A room keeps the level up after the release, and rings with the sound's own spectrum.
void AddRelease(const Gesture& sound, std::vector<float>& row) {
  const auto shape = [&](int from, int to) {
    std::vector<float> sum(sound.power.cols());
    for (int n = from; n <= to; ++n)
      AddScaled(sound.power.row(std::min(sound.first + n, sound.power.rows() - 1)).data(), 1, sum);
    SquareRoots(sum);
    SquareRoots(sum);
    const float mean = SumOf(sum) / static_cast<float>(sum.size());
    for (float& value : sum) value -= mean;
    return sum;
  };
  const int release = sound.SteepestFall(kReleaseFrames);
  const std::vector<float> body = shape(0, sound.End(kBodyDropDb));
  row.insert(row.end(), {LogFrames(release), sound.Level(release)});
  for (const int frames : kTailFrames) {
    const std::vector<float> tail = shape(release + frames, release + frames);
    row.push_back(sound.Level(release + frames) - sound.Level(release));
    row.push_back(DotOf(tail, body) /
                  (std::sqrt(DotOf(tail, tail)) * std::sqrt(DotOf(body, body)) + 1e-20F));
  }
}

float Percentile(std::vector<float> values, int percent) {
  if (values.empty()) return 0;
  const auto place = values.begin() + (std::ssize(values) - 1) * percent / 100;
  std::ranges::nth_element(values, place);
  return *place;
}

void AddSlides(std::span<const float> steps_cents, std::vector<float>& row) {
  constexpr float kSlideKneeCents = 20;
  std::vector<float> cents(steps_cents.size() + 1);
  std::partial_sum(steps_cents.begin(), steps_cents.end(), cents.begin() + 1);
  const auto add_move = [&](float move) {
    AppendCompressed(row, std::array{move, std::abs(move)}, kSlideKneeCents);
  };
  add_move(cents.back());
  for (float before = 0; const int percent : kSlideStagePercents) {
    const float reached = cents[steps_cents.size() * percent / 100];
    add_move(reached - std::exchange(before, reached));
  }
  for (const size_t margin : {size_t{0}, cents.size() / 4}) {
    const auto [low, high] =
        std::ranges::minmax(std::span(cents).first(cents.size() - margin).subspan(margin));
    row.push_back(Compress(high - low, kSlideKneeCents));
  }
  const float usual = Percentile(cents, 50);
  for (const int width : kSlideWidthsCents) {
    const auto away = std::ranges::count_if(
        cents, [&](float value) { return std::abs(value - usual) > static_cast<float>(width); });
    row.push_back(static_cast<float>(away) / static_cast<float>(cents.size()));
  }
}

// The modulation spectrum of a track's steps: its peak in each band, its peak at the rates at which
// players waver, and how far that stands out.
void AddWavering(const Gesture& sound, std::span<const float> steps, float knee,
                 std::vector<float>& row) {
  static const RealFft kFft(256);
  std::vector<float> weights;
  for (int n = 0; n < std::ssize(steps); ++n) {
    const double place = (n + 1.0) / static_cast<double>(steps.size() + 1);
    weights.push_back(static_cast<float>(std::sin(std::numbers::pi * place)) *
                      std::max(0.0F, 1 + sound.Level(n) / kAudibleDropDb));
  }
  const float total = SumOf(weights) + 1e-6F;
  const float mean = DotOf(weights, steps) / total;
  RealFft::Buffer buffer(kFft);
  std::ranges::fill(buffer.signal(), 0.0F);
  for (size_t n = 0; n < steps.size(); ++n)
    buffer.signal()[n] = (steps[n] - mean) * weights[n] / total;
  kFft.Forward(buffer);
  std::vector<float> depths;
  for (const std::complex<float> bin : buffer.spectrum()) depths.push_back(std::abs(bin));
  const auto peak = [&](size_t low_edge, size_t high_edge) {
    const auto bin = [&](size_t edge) {
      return static_cast<size_t>(kWaverEdgesHz[edge] * sound.layout.hop_s() * kFft.size());
    };
    return MaxOf(std::span(depths).first(bin(high_edge)).subspan(bin(low_edge)));
  };
  for (size_t edge = 1; edge < kWaverEdgesHz.size(); ++edge)
    row.push_back(Compress(peak(edge - 1, edge), knee));
  const float played = Compress(peak(1, 4), knee);
  row.insert(row.end(),
             {played, played - Compress(SumOf(depths) / static_cast<float>(depths.size()), knee)});
}

}  // namespace

std::vector<float> DescribeGesture(std::span<const float> clip, size_t onset, int sample_rate_hz) {
  constexpr float kVibratoKneeCents = 0.2F;
  constexpr float kTremoloKneeDb = 0.02F;
  constexpr float kMostTremoloStepDb = 3;
  constexpr float kLeastUnlikeness = 1e-3F;
  const Gesture sound = FollowSound(clip, onset, sample_rate_hz);
  const int audible = sound.End(kAudibleDropDb);
  const PitchMotion motion = MeasurePitchMotion(sound.power, sound.layout, sound.first, audible);
  std::vector<float> level_steps(audible);
  for (int n = 0; n < audible; ++n)
    level_steps[n] =
        std::clamp(sound.Level(n + 1) - sound.Level(n), -kMostTremoloStepDb, kMostTremoloStepDb);
  std::vector<float> row;
  AddLengths(sound, row);
  AddRelease(sound, row);
  AddSlides(motion.cents, row);
  AddWavering(sound, motion.cents, kVibratoKneeCents, row);
  AddWavering(sound, level_steps, kTremoloKneeDb, row);
  for (const int percent : kSteadyPercentiles)
    row.push_back(std::log(1 + kLeastUnlikeness - Percentile(motion.likeness, percent)));
  return row;
}

Columns GestureColumns() {
  Columns columns;
  for (const int drop_db : kLengthDropsDb)
    NameColumns(columns, absl::StrCat("within_db_", drop_db), {"length", "gain_in_length"});
  NameColumns(columns, "steepest_fall_in_frames", kFallFrames);
  NameColumns(columns, "release", {"time", "level"});
  for (const int frames : kTailFrames)
    NameColumns(columns, absl::StrCat("tail_at_frame_", frames), {"level", "likeness"});
  NameColumns(columns, "slide", {"signed", "size"});
  for (const int percent : kSlideStagePercents)
    NameColumns(columns, absl::StrCat("slide_until_percent_", percent), {"signed", "size"});
  NameColumns(columns, "pitch_range", {"whole", "middle"});
  NameColumns(columns, "share_away_by_cents", kSlideWidthsCents);
  for (const char* kind : {"vibrato", "tremolo"}) {
    NameColumns(columns, absl::StrCat(kind, "_under_hz"), std::span(kWaverEdgesHz).subspan(1));
    NameColumns(columns, kind, {"depth", "clarity"});
  }
  NameColumns(columns, "unsteadiness_at_percentile", kSteadyPercentiles);
  return columns;
}

}  // namespace timbrel
