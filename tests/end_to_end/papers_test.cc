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
    EXPECT_THAT(workspace.Run(command + " --format npy").out, SizeIs(128 + 4 * frames * columns));
    EXPECT_EQ(workspace.Run(command + " --format json" + kCheckJson).status, 0);
    EXPECT_EQ(workspace.Run(command + " --format svg" + kCheckXml).out, "svg\n");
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
    EXPECT_EQ(workspace.Run(command + " --format json" + kCheckJson).status, 0);
  }
}

}  // namespace
}  // namespace timbrel
