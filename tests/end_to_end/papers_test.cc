#include <google/protobuf/text_format.h>

#include "absl/strings/str_cat.h"
#include "server/feature_kinds.h"
#include "tests/support/matchers.h"
#include "tests/support/signals.h"
#include "tests/support/workspace.h"

namespace timbrel {
namespace {

constexpr char kCheckXml[] =
    " | python3 -c 'import sys, xml.dom.minidom as x; "
    "print(x.parse(sys.stdin).documentElement.tagName)'";
constexpr char kCheckJson[] = " | python3 -m json.tool";

TEST(FeaturesCommandTest, GivesARowAFrameLocallyAndRemotely) {
  const Workspace workspace;
  const ServerProcess server(workspace);
  workspace.Write("a.wav", WavBytes(Tone(220, 4)));
  for (const auto& [kind, frames, columns] :
       {std::tuple("cqt", 126, 95), std::tuple("cqt-sec", 126, 20), std::tuple("mfcc", 126, 20),
        std::tuple("bark", 9, 98)}) {
    const std::string command = std::string("timbrel features a.wav --kind ") + kind;
    const Outcome outcome = workspace.Run(command + " --format csv");
    ASSERT_THAT(outcome.lines(), SizeIs(frames + 1)) << outcome.err;
    EXPECT_THAT(outcome.out, StartsWith("time_s,"));
    EXPECT_EQ(std::ranges::count(outcome.lines()[1], ','), columns);
    EXPECT_EQ(workspace.Run(command + " --server " + server.address()).out, outcome.out);
    const auto expected = ComputeFeatures(Tone(220, 4), kind, {}).value().values();
    const std::vector<float> values(expected.begin(), expected.end());
    const std::string npy = workspace.Run(command + " --format npy").out;
    EXPECT_THAT(npy, HasSubstr(absl::StrCat("(", frames, ", ", columns, ")")));
    EXPECT_TRUE(npy.substr(128) ==
                std::string(reinterpret_cast<const char*>(values.data()), 4 * values.size()));
    for (const char* numbers : {" | tail -n +2 | cut -d, -f2- | tr , '\\n'",
                                " --format json | python3 -c 'import json, sys; [print(x) for row "
                                "in json.load(sys.stdin)[\"values\"] for x in row]'"}) {
      std::vector<float> read;
      for (const std::string& line : workspace.Run(command + numbers).lines())
        read.push_back(std::strtof(line.c_str(), nullptr));
      ASSERT_THAT(read, SizeIs(values.size()));
      EXPECT_LT(RelativeError(read, values), 1e-6);
    }
    EXPECT_EQ(workspace.Run(command + " --format svg | tee p.svg" + kCheckXml).out, "svg\n");
    // FFmpeg decodes the first picture in it, which has more than one shade.
    const Outcome shades = workspace.Run(
        "grep -om1 'base64,[^\"]*' p.svg | cut -d, -f2 | base64 -d | ffmpeg -v error -i - -f "
        "rawvideo -pix_fmt gray - | od -An -v -tu1 -w1 | sort -u");
    EXPECT_GT(shades.lines().size(), 8) << kind << shades.err;
  }
}

TEST(PartialsCommandTest, WritesTracksPictureAndAudio) {
  const Workspace workspace;
  const Outcome outcome = workspace.Run("timbrel partials " + SourcePath("examples/flute-a5.flac") +
                                        " --picture p.svg --resynthesis a.wav --residual r.wav");
  EXPECT_THAT(outcome.out, StartsWith("track,time_s,frequency_hz"));
  EXPECT_THAT(outcome.err, testing::ContainsRegex("residual is at -[2-9][0-9]"));
  EXPECT_EQ(workspace.Run(std::string("cat p.svg") + kCheckXml).out, "svg\n");
  EXPECT_THAT(workspace.Run("timbrel classify a.wav").out, HasSubstr("A5"));
  EXPECT_THAT(workspace.Read("r.wav"), SizeIs(workspace.Read("a.wav").size()));
}

TEST(StudyCommandsTest, CompareAndMapADataSet) {
  const Workspace workspace;
  workspace.WriteLabelledTones("data", 3);
  workspace.WriteLabelledTones("new", 1, 58);
  EXPECT_THAT(workspace
                  .Run("timbrel similarity data --query new/plucked/58.wav --top 3 --format csv | "
                       "cut -d, -f2")
                  .lines(),
              ElementsAre("label", "plucked", "plucked", "plucked"));
  EXPECT_THAT(workspace.Run("timbrel similarity data").out,
              HasSubstr("cqt-sec: mean self 1.000, mean cross 0.6"));
  EXPECT_THAT(workspace.Run("timbrel space data --format csv").lines(), SizeIs(10));
  workspace.Run("mv data/pure 'data/<b>&\"'");
  for (const std::string command : {"timbrel similarity data", "timbrel space data"}) {
    EXPECT_EQ(workspace.Run(command + " --format svg" + kCheckXml).out, "svg\n");
    EXPECT_THAT(workspace.Run(command + " --format json" + kCheckJson).out,
                HasSubstr(R"("<b>&\"")"));
  }
}

TEST(FeaturesCommandTest, EachFlagSetsItsOption) {
  const Workspace workspace;
  const Samples clip = Mixed(Tone(220, 1), WhiteNoise(1, 0.01));
  workspace.Write("a.wav", WavBytes(clip));
  const std::tuple<std::string, const char*, const char*> cases[] = {
      {"cqt", "--hop 256", "hop_length: 256"},
      {"cqt", "--min-frequency 110", "min_frequency_hz: 110"},
      {"cqt", "--bins 40", "num_bins: 40"},
      {"cqt", "--bins-per-octave 24", "bins_per_octave: 24"},
      {"cqt-sec", "--coefficients 5", "num_coefficients: 5"},
      {"hcqt", "--levels 2", "num_levels: 2"},
      {"hcqt", "--threshold 10", "threshold_db: 10"},
      {"mfcc", "--fft 512", "fft_length: 512"},
      {"mfcc", "--style htk", "mfcc_style: 'htk'"},
      {"mfcc", "--max-frequency 6000", "max_frequency_hz: 6000"},
      {"bark", "--frequency-resolution 4", "frequency_resolution_hz: 4"},
      {"bark", "--time-resolution 0.25", "time_resolution_s: 0.25"},
      {"bark", "--time-slots 2", "time_slots: 2"},
      {"rolloff", "--fraction 0.5", "rolloff_fraction: 0.5"},
      {"flux", "--beta 3", "flux_beta: 3"}};
  for (const auto& [kind, flag, field] : cases) {
    const auto bytes = [&, name = kind](const v1::FeatureOptions& options) {
      const auto values = ComputeFeatures(clip, name, options).value().values();
      return std::string(reinterpret_cast<const char*>(values.data()),
                         sizeof(float) * values.size());
    };
    v1::FeatureOptions options;
    ASSERT_TRUE(google::protobuf::TextFormat::ParseFromString(field, &options));
    const std::string npy =
        workspace.Run("timbrel features a.wav --format npy --kind " + kind + " " + flag).out;
    EXPECT_TRUE(npy.substr(128) == bytes(options)) << flag;
    EXPECT_FALSE(npy.substr(128) == bytes({})) << flag;
  }
}

TEST(StudyCommandsTest, RankByEitherFeature) {
  const Workspace workspace;
  workspace.WriteLabelledTones("data", 5);
  for (const auto& [kind, column] : {std::pair("cqt-sec", 3), std::pair("mfcc", 4)}) {
    const std::vector<std::string> scores =
        workspace
            .Run(absl::StrCat(
                "timbrel similarity data --query data/pure/52.wav --top 15 --format csv --rank-by ",
                kind, " | tail -n +2 | cut -d, -f", column))
            .lines();
    ASSERT_THAT(scores, SizeIs(15));
    EXPECT_TRUE(std::ranges::is_sorted(scores, std::greater(), [](auto& x) {
      return std::stod(x);
    })) << kind;
  }
}

}  // namespace
}  // namespace timbrel
