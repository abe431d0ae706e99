#include "tests/support/matchers.h"
#include "tests/support/signals.h"
#include "tests/support/workspace.h"

namespace timbrel {
namespace {

TEST(AwkwardInputTest, OrdinaryFilesGiveTheCleanAnswer) {
  const Workspace workspace;
  const Outcome made = workspace.Run(
      "set -e; mkdir d; sox " + SourcePath("examples/trumpet-bb4.flac") + R"( -b 24 in.wav norm -3
      sox in.wav d/cancelling.wav remix 1 1v-1
      sox in.wav d/right-only.wav remix 0 1
      sox in.wav d/one-of-eight.wav remix 0 0 0 0 0 1 0 0
      sox in.wav d/offset.wav dcshift 0.25
      sox in.wav d/clipped.wav gain 4
      sox in.wav -b 16 d/quiet.wav gain -40
      sox in.wav -b 16 d/late.wav pad 6
      sox in.wav -r 192k d/fast.flac
      ffmpeg -v error -i in.wav -ar 44100 -f ipod d/phone.mp3)");
  ASSERT_EQ(made.status, 0) << made.err;
  const Outcome outcome =
      workspace.Run("timbrel classify d --format csv | tail -n +2 | cut -d, -f2,7");
  EXPECT_THAT(outcome.lines(), testing::AllOf(SizeIs(9), Each("A#4,brass")));
  EXPECT_EQ(outcome.err, "");
}

TEST(AwkwardInputTest, HoursOfSilenceInATinyFlacAreRefused) {
  const Workspace workspace;
  ASSERT_EQ(workspace
                .Run("sox -D -n -r 8000 -b 16 -c 1 -t raw - trim 0 7200 | sox -t raw -r 8000 -b 16 "
                     "-c 1 -e signed - -t flac - | cat > long.flac")
                .status,
            0);
  const Outcome outcome = workspace.Run("timbrel classify long.flac");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, HasSubstr("--max-seconds"));
}

TEST(AwkwardInputTest, AClosedPipeEndsQuietly) {
  const Workspace workspace;
  workspace.Write("d/0.wav", WavBytes(Tone(440, 0.05)));
  const Outcome outcome = workspace.Run(
      "for i in $(seq 400); do ln d/0.wav d/$i.wav; done; set -o pipefail; timbrel classify d "
      "--format jsonl | head -n 1");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_EQ(outcome.err, "");
  EXPECT_THAT(outcome.out, HasSubstr("A4"));
}

TEST(AwkwardInputTest, AnyFileNameGivesOneLineOfJson) {
  const Workspace workspace;
  workspace.Write("d/a\n\"\x1b[31m\xff.wav", WavBytes(Tone(440, 0.1)));
  const Outcome json = workspace.Run(
      "timbrel classify d --format jsonl | python3 -m json.tool --json-lines --compact");
  EXPECT_THAT(
      json.lines(),
      ElementsAre(StartsWith(R"({"path":"d/a\n\"\u001b[31m\\xff.wav","note":{"midi":69,)")));
  EXPECT_THAT(
      workspace.Run("timbrel classify d").lines(),
      ElementsAre(StartsWith("NOTE"), testing::EndsWith(R"(d/a\u000a"\u001b[31m\xff.wav)")));
}

TEST(AwkwardInputTest, UnreadableClipsAreListedOrStopAStrictRun) {
  const Workspace workspace;
  workspace.WriteLabelledTones("data", 3);
  workspace.Write("data/pure/bad.wav", "<html>");
  const Outcome strict = workspace.Run("timbrel train data --out m --strict");
  EXPECT_EQ(strict.status, 1);
  EXPECT_EQ(workspace.Read("m"), "");
  const Outcome lenient = workspace.Run("timbrel train data --out m");
  EXPECT_THAT(lenient.err, HasSubstr("skipped data/pure/bad.wav: the file is a web page"));
  EXPECT_THAT(workspace.Read("m"), StartsWith("TIMBREL"));
}

TEST(AwkwardInputTest, NoteLabelsAnOctaveOffAreNoticed) {
  const Workspace workspace;
  workspace.WriteLabelledTones(".", 2, 60);
  workspace.Write(
      "m.csv",
      "path,note,family\npure/60.wav,C3,pipe\npure/61.wav,C#3,pipe\nhollow/60.wav,C3,reed\n");
  EXPECT_THAT(workspace.Run("timbrel evaluate m.csv").err, HasSubstr("--shift-octaves 1"));
  const Outcome shifted = workspace.Run("timbrel evaluate m.csv --shift-octaves 1");
  EXPECT_THAT(shifted.out, testing::ContainsRegex("note accuracy +100.0%"));
  EXPECT_EQ(shifted.err, "");
}

TEST(AwkwardInputTest, LabelsThatLookAlikeAreOneOrGetAWarning) {
  const Workspace workspace;
  workspace.WriteLabelledTones(".", 4);
  workspace.Write(
      "m.csv",
      "path,label\npure/50.wav,caf\u00E9\npure/51.wav,cafe\u0301\n"
      "hollow/50.wav,hi-hat\nhollow/51.wav,hi-hat\nplucked/50.wav,hi hat\nplucked/51.wav,hi hat\n");
  const Outcome trained = workspace.Run("timbrel train m.csv --out m.tmbl");
  EXPECT_THAT(trained.err, HasSubstr("3 labels from 6 clips"));
  EXPECT_THAT(trained.err, HasSubstr("\"hi-hat\" and \"hi hat\" differ only by punctuation"));
  EXPECT_THAT(
      workspace.Run("timbrel classify hollow/52.wav --model m.tmbl --families CAFE\u0301").out,
      HasSubstr("caf\u00E9"));
}

TEST(AwkwardInputTest, ASingleCycleWithALoopHasItsNote) {
  const Workspace workspace;
  workspace.Write("make.py", R"(
import math, struct
def chunk(name, data): return name + struct.pack("<I", len(data)) + data
for name, rate, frames, last in [("a", 44100, 600, 599), ("b", 48000, 109, 109), ("c", 44100, 1348, 1347), ("d", 8000, 31, 30), ("e", 44100, 600, 2**32 - 1)]:
    wave = [int(9000 * sum(math.sin(2 * math.pi * h * i / frames) / h for h in (1, 2, 3, 4))) for i in range(frames)]
    body = chunk(b"fmt ", struct.pack("<HHIIHH", 1, 1, rate, 2 * rate, 2, 16)) + chunk(b"data", struct.pack(f"<{frames}h", *wave))
    body += chunk(b"smpl", struct.pack("<15I", 0, 0, 0, 60, 0, 0, 0, 1, 0, 0, 0, 0, last, 0, 0))
    open(name + ".wav", "wb").write(chunk(b"RIFF", b"WAVE" + body))
)");
  EXPECT_THAT(
      workspace.Run("python3 make.py && timbrel classify [a-d].wav --format csv | cut -d, -f2,15")
          .lines(),
      ElementsAre("note,end_s", "D2,0.014", "A4,0.002", "C1,0.031", "C4,0.004"));
  EXPECT_EQ(workspace.Run("timbrel classify e.wav").status, 0);
  // Feature version 1 never played a loop.
  EXPECT_THAT(
      workspace.Run("timbrel classify a.wav --model " + SourcePath("tests/data/format-2-full.tmbl"))
          .lines(),
      ElementsAre(StartsWith("NOTE"), StartsWith("- ")));
}

TEST(AwkwardInputTest, AToneAboveTheBandIsNoSureDrum) {
  const Workspace workspace;
  for (const std::string hz : {"5000", "9000", "14000"}) {
    const Outcome outcome = workspace.Run("sox -n -r 44100 a.wav synth 1 sine " + hz +
                                          " gain -6 && timbrel classify a.wav");
    EXPECT_THAT(outcome.out, testing::ContainsRegex("\n- .* uncertain: .*unlike anything known"))
        << hz;
    EXPECT_THAT(outcome.err, HasSubstr("above or below the notes"));
  }
}

}  // namespace
}  // namespace timbrel
