#include "tests/support/matchers.h"
#include "tests/support/signals.h"
#include "tests/support/workspace.h"

namespace timbrel {
namespace {

class PhrasesTest : public testing::Test {
 protected:
  void SetUp() override {
    ASSERT_EQ(workspace_
                  .Run("cp " + SourcePath("examples/piano-c4.flac") +
                       " c.flac; for step in 0 4 7; do sox c.flac $step.wav speed $((100 * step))c "
                       "trim 0 0.5; done;"
                       "sox 0.wav 4.wav 7.wav tune.wav")
                  .status,
              0);
  }

  Workspace workspace_;
};

TEST_F(PhrasesTest, EveryFormatHasTheNotes) {
  const auto column = [&](const std::string& rest) {
    return workspace_.Run("timbrel transcribe tune.wav " + rest).lines();
  };
  EXPECT_THAT(column("--format csv | cut -d, -f3,11"),
              ElementsAre("note,phrase_family", "C4,piano", "E4,piano", "G4,piano"));
  EXPECT_THAT(column("--format audacity | cut -f3"), ElementsAre("C4", "E4", "G4"));
  EXPECT_THAT(
      column("--format jsonl"),
      testing::AllOf(SizeIs(3), Each(testing::ContainsRegex(
                                    "^.\"start_s\":.*\"end_s\":.*\"note\":.*\"family\":"))));
  EXPECT_THAT(column("").back(), StartsWith("The phrase: piano"));
  EXPECT_THAT(workspace_.Run("timbrel classify tune.wav").err, HasSubstr("timbrel transcribe"));
}

TEST_F(PhrasesTest, EvaluateScoresTheAnswerThatClassifyGives) {
  workspace_.Write("m.csv", "path,family\ntune.wav,piano\n");
  EXPECT_THAT(workspace_.Run("timbrel classify tune.wav --format csv | cut -d, -f7,9").lines(),
              ElementsAre("family,uncertain", "piano,false"));
  // One note of the three would be uncertain, as several notes.
  EXPECT_THAT(workspace_.Run("timbrel evaluate m.csv").out,
              testing::ContainsRegex("not uncertain +100.0%"));
}

TEST_F(PhrasesTest, WordsBeforeOrAfterANoteNeitherHideItNorMakeItAVoice) {
  const Outcome outcome = workspace_.Run(
      "cp " + SourcePath("examples/trumpet-bb4.flac") +
      " note.flac;"
      "ffmpeg -f lavfi -i 'flite=text=Here comes my second try:voice=slt' -ar 16000 words.wav;"
      "sox note.flac -b 16 note.wav norm -9; sox words.wav said.wav norm -9 pad 0.3 0.3;"
      "sox said.wav note.wav before.wav; sox note.wav said.wav after.wav;"
      "timbrel classify before.wav after.wav said.wav --format csv | cut -d, -f2,7");
  EXPECT_THAT(outcome.lines(),
              ElementsAre("note,family", "A#4,brass", "A#4,brass", StartsWith(",")))
      << outcome.err;
}

TEST_F(PhrasesTest, ListenSaysWhetherItIsTheExpectedInstrument) {
  EXPECT_THAT(workspace_.Run("timbrel listen --instruments piano < tune.wav").lines(),
              testing::Contains("The instrument: piano"));
  EXPECT_THAT(workspace_.Run("timbrel listen --families brass < tune.wav").out,
              HasSubstr("none of those; it sounds like piano"));
  EXPECT_THAT(workspace_.Run("timbrel listen --instruments kazoo < tune.wav").err,
              HasSubstr("no instrument \"kazoo\""));
}

TEST_F(PhrasesTest, FluidSynthPlaysTheMidiFileBack) {
  const Outcome outcome = workspace_.Run(
      "timbrel transcribe tune.wav --out tune.mid && fluidsynth -niq -R0 -g1 -F again.wav "
      "/usr/share/sounds/sf2/TimGM6mb.sf2 tune.mid >&2 &&"
      "timbrel transcribe again.wav --format csv | cut -d, -f3,11");
  EXPECT_THAT(outcome.lines(),
              ElementsAre("note,phrase_family", "C4,piano", "E4,piano", "G4,piano"))
      << outcome.err;
}

TEST_F(PhrasesTest, BothCommandsTakeARangeAndAGate) {
  for (const std::string command :
       {"timbrel transcribe tune.wav --format audacity", "timbrel listen < tune.wav"}) {
    EXPECT_THAT(workspace_.Run(command + " --notes D4-F4").lines(), ElementsAre(HasSubstr("E4")));
    EXPECT_THAT(workspace_.Run(command + " --gate -1").lines(), IsEmpty());
    EXPECT_EQ(workspace_.Run(command + " --notes H4").status, 2);
  }
}

TEST_F(PhrasesTest, BendsCarryTheTuningIntoMidi) {
  const auto a4_when_played = [&](const std::string& flags) {
    return std::stod(
        workspace_
            .Run(
                "sox tune.wav sharp.wav speed 30c && timbrel transcribe sharp.wav --out tune.mid " +
                flags +
                " && fluidsynth -niq -R0 -g1 -F again.wav /usr/share/sounds/sf2/TimGM6mb.sf2 "
                "tune.mid >&2 &&"
                "timbrel transcribe again.wav | sed -n 's/.*its A4 is //p'")
            .out);
  };
  EXPECT_NEAR(1200 * std::log2(a4_when_played("--bends") / a4_when_played("")), 30, 5);
}

TEST_F(PhrasesTest, AChordIsReportedAsOne) {
  const auto classify = [&](const std::string& steps) {
    return workspace_.Run(
        "n=0; for step in " + steps +
        "; do sox -R c.flac part$((n += 1)).wav speed $((100 * step))c; done; sox "
        "-Rm part?.wav chord.wav;"
        "timbrel classify chord.wav");
  };
  const Outcome close = classify("-3 0 4");
  EXPECT_THAT(close.lines().back(), testing::ContainsRegex("^Am +piano .* chord +chord.wav"));
  EXPECT_THAT(close.err, IsEmpty());
  EXPECT_THAT(workspace_.Run("timbrel classify chord.wav --format csv | cut -d, -f20,22").lines(),
              ElementsAre("chord,chord_notes", "Am,A3 C4 E4"));
  EXPECT_THAT(workspace_.Run("timbrel transcribe chord.wav").err, HasSubstr("--polyphonic"));
  // These lie on the low harmonics of one note.
  EXPECT_THAT(classify("-12 -5 4").lines().back(), testing::ContainsRegex("^C\\?? "));
}

TEST_F(PhrasesTest, FluidSynthPlaysOverlappingNotesBack) {
  const Outcome outcome = workspace_.Run(
      "sox -R c.flac e.wav speed 400c pad 0.3; sox -R c.flac a.wav speed 900c pad 0.6; sox -Rm "
      "c.flac e.wav a.wav ringing.wav &&"
      "timbrel transcribe ringing.wav --polyphonic --out ringing.mid && fluidsynth -niq -R0 -g1 -F "
      "again.wav "
      "/usr/share/sounds/sf2/TimGM6mb.sf2 ringing.mid >&2 &&"
      "timbrel transcribe again.wav --polyphonic --format audacity | awk '{ printf \"%.1f %d "
      "%s\\n\", $1 - 0.03, ($2 > 0.8), $3 }'");
  EXPECT_THAT(outcome.lines(), ElementsAre("0.0 1 C4", "0.3 1 E4", "0.6 1 A4")) << outcome.err;
}

TEST_F(PhrasesTest, ListeningIsTheSameHereAndThroughAServer) {
  const ServerProcess server(workspace_);
  const std::string listen = "sox tune.wav -t s16 - | timbrel listen --format jsonl";
  const Outcome local = workspace_.Run(listen);
  EXPECT_THAT(local.lines(), SizeIs(6));
  EXPECT_EQ(workspace_.Run(listen + " --server " + server.address()).out, local.out);
  const Outcome phrase = workspace_.Run("timbrel transcribe tune.wav --server " + server.address());
  EXPECT_THAT(phrase.out, testing::ContainsRegex("C4.*E4.*G4"));
  EXPECT_EQ(phrase.out, workspace_.Run("timbrel transcribe tune.wav").out);
  EXPECT_THAT(workspace_
                  .Run("sox tune.wav -r 22050 -c 2 -t f32 - | timbrel listen --rate 22050 "
                       "--channels 2 --encoding f32le")
                  .lines(),
              ElementsAre(HasSubstr("C4"), HasSubstr("E4"), HasSubstr("G4")));
  EXPECT_THAT(workspace_.Run("head -c 30 tune.wav | timbrel listen").err, HasSubstr("cut off"));
  // What arecord writes without any flags.
  EXPECT_THAT(workspace_.Run("sox tune.wav -r 8000 -b 8 -t wav - norm -3 | timbrel listen").lines(),
              ElementsAre(HasSubstr("C4"), HasSubstr("E4"), HasSubstr("G4")));
  EXPECT_THAT(workspace_.Run("timbrel listen < c.flac").err, HasSubstr("timbrel transcribe"));
}

TEST_F(PhrasesTest, HttpGivesTheSameJsonUnderTheSameGuards) {
  workspace_.Run(
      "echo secret > token; openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes "
      "-days 2 -subj /CN=t "
      "-addext subjectAltName=IP:127.0.0.1 -keyout key -out cert; head -c 300000 /dev/zero > big");
  const ServerProcess server(workspace_,
                             "--http 127.0.0.1:0 --classify-token-file token --tls-cert cert "
                             "--tls-key key --max-bytes 200000");
  const auto post = [&](const std::string& route, const std::string& flags,
                        const std::string& token = "secret") {
    return workspace_
        .Run("curl -s --cacert cert -w %{http_code} -H 'Authorization: Bearer " + token + "' " +
             flags + " 'https://" + server.Logged("http") + route + "'")
        .out;
  };
  const std::string expected = workspace_
                                   .Run(
                                       "timbrel classify c.flac --a4 442 --families piano,bass "
                                       "--windows --format jsonl | sed 's/\"path\":\"c.flac\",//'")
                                   .out +
                               "200";
  ASSERT_THAT(expected, HasSubstr("\"C4\""));
  const std::string route = "/v1/classify?a4_hz=442&families=piano,bass&include_windows=true";
  EXPECT_EQ(post(route, "--data-binary @c.flac"), expected);
  EXPECT_EQ(post(route, "-F comment=hello -F audio=@c.flac"), expected);
  EXPECT_EQ(
      post(route,
           R"x(-H 'Content-Type: application/json' -d "{\"audio\": \"$(base64 -w0 c.flac)\"}")x"),
      expected);
  EXPECT_THAT(post("/v1/transcribe", "--data-binary @tune.wav"), HasSubstr("\"G4\""));
  const auto refused = [](const char* words, const char* code) {
    return testing::AllOf(HasSubstr(words), testing::EndsWith(code));
  };
  EXPECT_THAT(post(route, "--data-binary @c.flac", "wrong"), refused("UNAUTHENTICATED", "401"));
  EXPECT_THAT(post(route, "--data-binary @big"), refused("--max-bytes", "413"));
  EXPECT_THAT(post(route, "--data-binary @token"), refused("not audio", "400"));
  EXPECT_THAT(post(route, "-X POST"), refused("empty", "400"));
  EXPECT_THAT(post("/v1/classify?colour=red", "--data-binary @c.flac"),
              refused("no parameter", "400"));
  EXPECT_THAT(post("/v2", ""), refused("no such route", "404"));
}

}  // namespace
}  // namespace timbrel
