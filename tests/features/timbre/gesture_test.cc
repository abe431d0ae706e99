#include "features/timbre/gesture.h"

#include <numbers>

#include "absl/strings/str_split.h"
#include "base/files.h"
#include "tests/support/golden_notes.h"
#include "tests/support/instruction_sets.h"
#include "tests/support/matchers.h"
#include "tests/support/signals.h"
#include "tests/support/workspace.h"

namespace timbrel {
namespace {

// A second of a tone of five harmonics, whose pitch lies cents(time) from 300 Hz.
template <typename Cents>
Samples BentTone(const Cents& cents) {
  Samples samples(16000);
  double phase = 0;
  for (size_t i = 0; i < samples.size(); ++i) {
    phase += 2 * std::numbers::pi * 300 * std::exp2(cents(static_cast<double>(i) / 16000) / 1200) /
             16000;
    for (int h = 1; h <= 5; ++h) samples[i] += static_cast<float>(0.2 * std::sin(h * phase) / h);
  }
  return Joined({Silence(0.3), samples, Silence(0.3)});
}

float Column(const Samples& clip, const std::string& name, size_t onset = 4800) {
  const Columns names = GestureColumns();
  return DescribeGesture(clip, onset, 16000).at(std::ranges::find(names, name) - names.begin());
}

TEST(GestureTest, MeasuresASlideOfAnyWidthFromAnOnsetWithinIt) {
  for (const double cents : {-900.0, -150.0, 300.0, 1200.0}) {
    const Samples slide = BentTone([&](double time_s) { return cents * time_s; });
    const float compressed = Column(slide, "slide_signed", 12000);
    EXPECT_NEAR(std::copysign(20 * std::expm1(std::abs(compressed)), compressed), cents,
                0.15 * std::abs(cents));
  }
}

TEST(GestureTest, FindsAVibratosRate) {
  const Samples clip =
      BentTone([](double time_s) { return 30 * std::sin(2 * std::numbers::pi * 6.5 * time_s); });
  for (const char* other : {"vibrato_under_hz_3.5", "vibrato_under_hz_20"})
    EXPECT_GT(Column(clip, "vibrato_under_hz_8"), Column(clip, other) + 1.5) << other;
}

TEST(GestureTest, EndsBeforeTheNextSound) {
  const Samples clip = Joined({Silence(0.3), Tone(300, 0.2), Silence(0.3), Tone(400, 1)});
  EXPECT_NEAR(std::expm1(Column(clip, "within_db_10_length")) * 0.016, 0.2, 0.05);
}

TEST(GestureTest, IsFiniteAndOfOneWidthForAnySound) {
  for (const Samples& sound : {Samples(), Silence(0.5), Joined({{1}, Silence(1)}), Samples(7, 1),
                               WhiteNoise(5, 1), Tone(4186, 0.1)}) {
    for (const size_t onset : {0, 5, 30000, 1000000}) {
      const std::vector<float> row = DescribeGesture(sound, onset, 16000);
      EXPECT_THAT(row, SizeIs(GestureColumns().size()));
      EXPECT_TRUE(std::ranges::all_of(row, [](float x) { return std::isfinite(x); }));
    }
  }
}

// A row a column, with the value that Timbrel gave for each note when the gesture was added. The
// file never changes: other values need a new feature version.
TEST(GestureTest, KeepsItsValuesForStoredModels) {
  const std::vector<std::string> rows = absl::StrSplit(
      ReadFile(SourcePath("tests/data/gesture-3.csv"), 1 << 20).value(), '\n', absl::SkipEmpty());
  ASSERT_THAT(rows, SizeIs(GestureColumns().size()));
  ForEachInstructionSet([&] {
    for (size_t note = 1; const auto& [name, samples] : GoldenNotes()) {
      const std::vector<float> values = DescribeGesture(samples, 0, 16000);
      for (size_t c = 0; c < rows.size(); ++c) {
        const std::vector<std::string> cells = absl::StrSplit(rows[c], ',');
        EXPECT_EQ(GestureColumns()[c], cells[0]);
        EXPECT_NEAR(values[c], std::stod(cells.at(note)), 0.01) << cells[0] << " of " << name;
      }
      ++note;
    }
  });
}

}  // namespace
}  // namespace timbrel
