#include "audio/decode.h"

#include <cmath>
#include <limits>

#include "tests/support/matchers.h"
#include "tests/support/signals.h"
#include "tests/support/workspace.h"

namespace timbrel {
namespace {

struct Encoding {
  const char* name;
  const char* command;  // Turns in.wav into the file `out`.
  double tolerance;
};

void PrintTo(const Encoding& encoding, std::ostream* out) { *out << encoding.name; }

class DecodeFormatTest : public testing::TestWithParam<Encoding> {};

TEST_P(DecodeFormatTest, GivesTheSameSound) {
  const Workspace workspace;
  const Samples tone = Tone(440, 1);
  workspace.Write("in.wav", WavBytes(tone));
  const Outcome made = workspace.Run(std::string("ff() { ffmpeg -v error -i in.wav \"$@\"; }; ") +
                                     GetParam().command);
  ASSERT_EQ(made.status, 0) << made.err;
  testing::internal::CaptureStderr();
  const absl::StatusOr<Audio> audio = DecodeAudio(workspace.Read("out"));
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
  ASSERT_THAT(audio, IsOk());
  EXPECT_THAT(audio->warnings, IsEmpty());
  ASSERT_NEAR(audio->duration_s(), 1, 0.13);
  // Some encoders put silence in front.
  double error = 1;
  for (size_t delay = 0; delay < 1200 && error > GetParam().tolerance; ++delay) {
    error = RelativeError(std::span(audio->samples).subspan(4000 + delay, 2000),
                          std::span(tone).subspan(4000));
  }
  EXPECT_LE(error, GetParam().tolerance);
}

const Encoding kEncodings[] = {
    {"Wav16", "sox in.wav -b 16 -t wav out", 1e-3},
    {"Wav24Stereo44k", "sox in.wav -b 24 -c 2 -r 44100 -t wav out", 1e-3},
    {"Aiff", "sox in.wav -b 16 -t aiff out", 1e-3},
    {"Flac", "sox in.wav -b 24 -r 96000 -c 2 -t flac out", 1e-3},
    {"Vorbis", "ff -ar 44100 -c:a libvorbis -f ogg out", 0.1},
    {"Mp3", "ff -ar 44100 -af 'pan=stereo|c0=c0|c1=c0' -f mp3 out", 0.1},
};

INSTANTIATE_TEST_SUITE_P(Formats, DecodeFormatTest, testing::ValuesIn(kEncodings),
                         testing::PrintToStringParamName());

TEST(DecodeTest, ReadsRawPcm) {
  const std::vector<int16_t> stereo = {16384, 0, -16384, -16384, 0, 8192};
  const absl::string_view bytes(reinterpret_cast<const char*>(stereo.data()), 12);
  EXPECT_THAT(DecodePcm(bytes, {.rate_hz = 16000, .channels = 2})->samples,
              ElementsAre(0.25, -0.5, 0.125));
  EXPECT_THAT(DecodePcm(bytes.substr(1), {.rate_hz = 16000, .channels = 2}),
              FailsWith("whole frames"));
  EXPECT_THAT(DecodePcm(bytes, {.rate_hz = 1}), FailsWith("too low"));
  EXPECT_THAT(DecodePcm(bytes, {.rate_hz = 16000, .channels = -1}), FailsWith("no channels"));
}

TEST(DecodeTest, NamesWhatABadFileIs) {
  EXPECT_THAT(DecodeAudio(""), FailsWith("empty"));
  EXPECT_THAT(DecodeAudio(WavBytes({})), FailsWith("header but no samples"));
  EXPECT_THAT(DecodeAudio("\n<!DOCTYPE html><html>Not found</html>"), FailsWith("web page"));
  EXPECT_THAT(DecodeAudio(std::string("MThd\0\0\0\6", 8)), FailsWith("MIDI"));
  EXPECT_THAT(DecodeAudio("a shopping list"), FailsWith("text, not audio"));
  EXPECT_THAT(DecodeAudio(std::string(5000, '\x81')), FailsWith("not in a known audio format"));
  EXPECT_THAT(DecodeAudio(WavBytes(Samples{0, NAN})), FailsWith("NaN"));
  EXPECT_THAT(DecodeAudio(WavBytes(Samples{0, std::numeric_limits<float>::infinity()})),
              FailsWith("infinite"));
}

TEST(DecodeTest, RefusalsNameTheirFlag) {
  const std::string wav = WavBytes(Tone(440, 2));
  EXPECT_THAT(DecodeAudio(wav, {.max_bytes = 100}), FailsWith("--max-bytes"));
  EXPECT_THAT(DecodeAudio(wav, {.max_seconds = 1.9}), FailsWith("--max-seconds"));
  EXPECT_THAT(DecodeAudio(wav, {.max_rate_hz = 8000}), FailsWith("--max-rate"));
  EXPECT_THAT(DecodePcm(std::string(18, '\0'), {.rate_hz = 16000, .channels = 9}),
              FailsWith("--max-channels"));
  EXPECT_THAT(DecodeAudio(wav, {.max_seconds = 2}), IsOk());
}

TEST(DecodeTest, StopsWhenInterrupted) {
  int polls = 0;
  const Interrupt interrupt = [&] {
    return ++polls < 3 ? absl::OkStatus() : absl::CancelledError("enough");
  };
  EXPECT_THAT(DecodeAudio(WavBytes(Tone(440, 5)), {}, interrupt), FailsWith("enough"));
  EXPECT_EQ(polls, 3);
}

}  // namespace
}  // namespace timbrel
