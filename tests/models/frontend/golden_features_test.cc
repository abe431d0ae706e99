#include <bit>
#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "audio/resampler.h"
#include "base/files.h"
#include "models/frontend/analyzer.h"
#include "models/frontend/chord_head.h"
#include "models/frontend/feature_versions.h"
#include "models/model_file.h"
#include "models/recipe.h"
#include "tests/support/golden_notes.h"
#include "tests/support/instruction_sets.h"
#include "tests/support/matchers.h"
#include "tests/support/workspace.h"

namespace timbrel {
namespace {

// With the note head of a model that never changes.
Analyzer AnalyzerOfEverySet(int version) {
  v1::Recipe recipe = *RecipeNamed("timbre");
  recipe.clear_features();
  for (const FeatureSet& set : (*FindFeatureVersion(version))->sets())
    recipe.add_features(std::string(set.name));
  recipe.clear_window_ends_s();
  for (const double end_s : {0.25, 0.7, 1.8}) recipe.add_window_ends_s(end_s);
  const std::string file = *ReadFile(SourcePath("tests/data/format-2-full.tmbl"), 1 << 24);
  return Analyzer::Create(recipe, ParseModel(file)->contents.pitch(), version).value();
}

class GoldenFeaturesTest : public testing::TestWithParam<int> {};

// A row a column, with its value for each window of each note. Version 1's values come from the
// library of commit 78f14f9. The files never change: other values need a new feature version.
TEST_P(GoldenFeaturesTest, EveryColumnHasItsNameAndValues) {
  const Analyzer analyzer = AnalyzerOfEverySet(GetParam());
  const std::vector<std::string> names = analyzer.ColumnNames();
  ASSERT_THAT(names, SizeIs(analyzer.num_features()));
  EXPECT_THAT(std::set(names.begin(), names.end()), SizeIs(names.size()));
  const std::vector<std::string> rows = absl::StrSplit(
      ReadFile(SourcePath(absl::StrCat("tests/data/features-", GetParam(), ".csv")), 1 << 20)
          .value(),
      '\n', absl::SkipEmpty());
  ASSERT_THAT(rows, SizeIs(names.size()));
  ForEachInstructionSet([&] {
    Matrix windows;
    for (const auto& [name, samples] : GoldenNotes()) {
      const Matrix vectors = analyzer.Analyze(samples).family;
      for (int w = 0; w < vectors.rows(); ++w) windows.AppendRow(vectors.row(w));
    }
    for (int c = 0; c < windows.cols(); ++c) {
      const std::vector<std::string> cells = absl::StrSplit(rows[c], ',');
      EXPECT_EQ(names[c], cells[0]);
      ASSERT_THAT(cells, SizeIs(1 + windows.rows()));
      for (int w = 0; w < windows.rows(); ++w) {
        const double golden = std::stod(cells[1 + w]);
        EXPECT_NEAR(windows(w, c), golden, 0.005 + 0.001 * std::abs(golden))
            << names[c] << " " << w;
      }
    }
  });
}

// A row for each of the content head's features, which include the context and the treble, with its
// value for two notes in a row and for a hit of 32 kHz. The file never changes either.
TEST(GoldenContentTest, Version3KeepsTheContextAndTheTreble) {
  const Analyzer analyzer = AnalyzerOfEverySet(3);
  const Samples notes = Joined({GoldenNotes()[2].second, GoldenNotes()[1].second});
  Samples wide = WhiteNoise(1, 0.3);
  for (size_t i = 0; i < wide.size(); ++i) wide[i] *= std::exp(-static_cast<float>(i) / 3000);
  const Samples hit = *Resample(wide, 32000, 16000);
  const std::vector<std::string> rows = absl::StrSplit(
      *ReadFile(SourcePath("tests/data/content-3.csv"), 1 << 20), '\n', absl::SkipEmpty());
  ASSERT_THAT(rows, SizeIs(analyzer.num_content_features()));
  ForEachInstructionSet([&] {
    const std::array actual = {analyzer.Analyze(notes).ContentRow(),
                               analyzer.Analyze(hit, {}, {wide, 32000}).ContentRow()};
    for (int c = 0; c < std::ssize(rows); ++c) {
      const std::vector<std::string> cells = absl::StrSplit(rows[c], ',');
      for (size_t clip = 0; clip < actual.size(); ++clip) {
        const double golden = std::stod(cells.at(clip));
        EXPECT_NEAR(actual[clip](0, c), golden, 0.005 + 0.001 * std::abs(golden))
            << c << " " << clip;
      }
    }
  });
}

// Stored content heads depend on these values, which Timbrel itself gave when the cues were added.
TEST(GoldenContentTest, Version3KeepsItsCues) {
  Samples notes;
  for (const int note : {0, 1, 0, 1, 0, 1}) {
    const Samples sound = GoldenNotes()[note].second;
    notes.insert(notes.end(), sound.begin(), sound.begin() + 6400);
    notes.resize(notes.size() + 1600);
  }
  const std::array<float, kNumContentCues> golden = {
      2.172, 1.411, -3.503, -2.339, 0.693, -1.5, 1.013, 1, 1.011, 0.172, 0.717, 0.570, 0.360};
  const auto cues =
      std::bit_cast<std::array<float, kNumContentCues>>(AnalyzerOfEverySet(3).Analyze(notes).cues);
  EXPECT_THAT(cues, testing::Pointwise(testing::FloatNear(0.01), golden));
}

// The margins come from the library of commit db79266. Another SVM needs a new feature version.
TEST(GoldenChordsTest, Version2KeepsItsTestForChords) {
  const std::vector<Samples> triads = GoldenTriads();
  const std::array margins = {-2.6913, -0.1062, 0.2023, 3.0092};
  ForEachInstructionSet([&] {
    for (size_t i = 0; i < triads.size(); ++i)
      EXPECT_NEAR(ChordMargin(ChordHeadOfVersion2(), triads[i], 220, 16000), margins[i], 0.005)
          << i;
  });
}

INSTANTIATE_TEST_SUITE_P(Versions, GoldenFeaturesTest, testing::Range(1, kFeatureVersion + 1));

}  // namespace
}  // namespace timbrel
