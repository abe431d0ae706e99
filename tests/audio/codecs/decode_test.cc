#include "audio/codecs/decode.h"

#include <cmath>
#include <limits>

#include "audio/codecs/ffmpeg_decoder.h"
#include "base/shared_library.h"
#include "tests/support/containers.h"
#include "tests/support/examples.h"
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
    {"Mp3WithCover", "ff -f lavfi -i color=s=64x64:d=1:r=1 -map 0 -map 1 -c:v png -f mp3 out", 0.1},
    {"Mp3InWav", "ff -c:a libmp3lame -f wav out", 0.1},
    {"Wav8At8k", "sox in.wav -b 8 -r 8000 -t wav out", 0.05},
    {"Wav32At384kIn8Channels", "sox in.wav -b 32 -e signed -r 384k -c 8 -t wav out", 1e-3},
    {"WavDouble", "sox in.wav -b 64 -e float -t wav out", 1e-3},
    {"Rifx", "sox in.wav -b 16 -B -t wav out", 1e-3},
    {"Rf64", "ff -rf64 always -f wav out", 1e-3},
    {"Wave64", "ff -f w64 out", 1e-3},
    {"MuLaw", "sox in.wav -e mu-law -t wav out", 0.05},
    {"ImaAdpcm", "sox in.wav -e ima-adpcm -t wav out", 0.1},
    {"MsAdpcm", "sox in.wav -e ms-adpcm -t wav out", 0.1},
    {"Caf", "ff -f caf out", 1e-3},
    {"Opus", "ff -c:a libopus -f ogg out", 0.15},
    {"Aac", "ff -ar 44100 -f ipod out", 0.1},
    {"Adts", "ff -ar 44100 -f adts out", 0.1},
    {"Alac", "ff -c:a alac -f ipod out", 1e-3},
    {"FragmentedMp4", "ff -ar 48000 -movflags frag_keyframe+empty_moov -f mp4 - | cat >out", 0.1},
    {"PipedWebm", "ff -c:a libopus -f webm - | cat >out", 0.15},
    {"WebmVorbis", "ff -c:a libvorbis -f webm out", 0.1},
    {"Wma", "ff -ar 44100 -c:a wmav2 -f asf out", 0.1},
    {"ImaAdpcmInCaf", "ff -c:a adpcm_ima_qt -f caf out", 0.1},
    {"ImaAdpcmInMov", "ff -c:a adpcm_ima_qt -f mov out", 0.1},
    {"BigEndianFloatInMov", "ff -c:a pcm_f32be -f mov out", 1e-3},
    {"ALawInMov", "ff -c:a pcm_alaw -f mov out", 0.05},
    {"MovWithoutTypeBox",
     "ff -c:a pcm_s32be -f mov out; printf wide | dd of=out bs=1 seek=4 conv=notrunc", 1e-3},
    {"BytesInMatroska", "ff -c:a pcm_u8 -f matroska out", 0.05},
    {"DoublesInMatroska", "ff -c:a pcm_f64le -f matroska out", 1e-3},
    {"MsAdpcmInMatroska", "ff -c:a adpcm_ms -f matroska out", 0.1},
    {"WebmWithALateClock", "ff -c:a libopus -output_ts_offset 5000 -f webm out", 0.15},
    // libsndfile refuses these.
    {"Wav64BitIntegers", "ff -c:a pcm_s64le -f wav out", 1e-3},
    {"G722InWav", "ff -c:a g722 -f wav out", 0.1},
    {"OggWithVideo", "ff -f lavfi -i color=s=64x64:d=1:r=5 -map 1 -map 0 -c:a libvorbis -f ogg out",
     0.1},
    {"PipedWavOfFfmpeg", "ff -f wav - | cat >out", 1e-3},
    {"PipedWavOfSox", "sox in.wav -t s16 - | sox -t s16 -r 16k -c 1 - -t wav - | cat >out", 1e-3},
    {"WavWithSizesOfZero",
     "sox in.wav -b 16 -t wav out; for at in 4 40; do head -c 4 /dev/zero | dd of=out bs=1 "
     "seek=$at conv=notrunc; done",
     1e-3},
    {"PipedRf64", "ff -rf64 always -f wav - | cat >out", 1e-3},
    {"PipedWave64", "ff -f w64 - | cat >out", 1e-3},
    {"PipedAiff", "ff -f aiff - | cat >out", 1e-3},
    {"PipedCaf", "ff -f caf - | cat >out", 1e-3},
    {"PipedFlac", "ff -f flac - | cat >out", 1e-3},
    // An extensible WAV says at byte 38 how many of its bits are valid.
    {"Flac20",
     R"(sox -D in.wav -t s16 - | sox -t s16 -r 16k -c 1 - -b 24 a.wav; printf '\x14' | dd of=a.wav bs=1 seek=38 conv=notrunc; flac a.wav -o out)",
     1e-3},
    {"Flac12",
     R"(sox -D in.wav -t s8 - | sox -t s8 -r 16k -c 1 - -b 16 -c 4 a.wav; printf '\x0c' | dd of=a.wav bs=1 seek=38 conv=notrunc; flac a.wav -o out)",
     0.05},
};

INSTANTIATE_TEST_SUITE_P(Formats, DecodeFormatTest, testing::ValuesIn(kEncodings),
                         testing::PrintToStringParamName());

TEST(DecodeTest, ACutOffFileGivesWhatItHasWithAWarning) {
  RestrainFfmpegInThisProcess();
  const Workspace workspace;
  workspace.Write("in.wav", WavBytes(Mixed(Tone(440, 4), WhiteNoise(4, 0.01))));
  for (const std::string format :
       {"wav", "aiff", "caf", "w64", "flac", "mp3", "ogg", "webm", "ipod -movflags faststart"}) {
    ASSERT_EQ(workspace.Run("ffmpeg -y -i in.wav -f " + format + " out").status, 0);
    const std::string whole = workspace.Read("out");
    testing::internal::CaptureStderr();
    const absl::StatusOr<Audio> audio = DecodeAudio(whole.substr(0, whole.size() * 2 / 3));
    for (size_t size = 1; size < 400; size += 13) DecodeAudio(whole.substr(0, size)).IgnoreError();
    EXPECT_EQ(testing::internal::GetCapturedStderr(), "") << format;
    ASSERT_THAT(audio, IsOk()) << format;
    EXPECT_THAT(audio->warnings, ElementsAre(HasSubstr("cut off"))) << format;
    EXPECT_NEAR(audio->duration_s(), 2, 1.05) << format;
  }
}

TEST(DecodeTest, ReadsAmrAndOpusThatWasCutWithoutRecoding) {
  const Workspace workspace;
  workspace.Write("in.wav", WavBytes(Tone(440, 2)));
  for (const char* command :
       {"sox in.wav -r 8k -t amr-nb out",
        "sox in.wav -r 8k a.amr-nb && ffmpeg -y -i a.amr-nb -c copy -f 3gp out",
        "ffmpeg -i in.wav a.opus && ffmpeg -y -ss 0.3 -i a.opus -c copy -f opus out"}) {
    ASSERT_EQ(workspace.Run(command).status, 0) << command;
    const absl::StatusOr<Audio> audio = DecodeAudio(workspace.Read("out"));
    ASSERT_THAT(audio, IsOk()) << command;
    EXPECT_THAT(audio->warnings, IsEmpty()) << command;
    EXPECT_EQ(Hear(audio->samples).note().name(), "A4") << command;
  }
}

TEST(DecodeTest, PausesKeepTheirLengthWithinTheLimit) {
  const Workspace workspace;
  workspace.Write("in.wav", WavBytes(Joined({Tone(440, 1), Silence(3), Tone(440, 1)})));
  for (const char* command :
       {"sox in.wav -r 8k -t amr-nb out pad 0 2",
        "sox in.wav -r 8k a.amr-nb pad 0 2 && ffmpeg -y -i a.amr-nb -c copy -f 3gp out",
        "ffmpeg -y -i in.wav -af 'apad=pad_dur=2,aselect=not(between(t\\,1.2\\,3.7))' -c:a flac "
        "-frame_size 1024 -f matroska out"}) {
    ASSERT_EQ(workspace.Run(command).status, 0) << command;
    const absl::StatusOr<Audio> audio = DecodeAudio(workspace.Read("out"));
    ASSERT_THAT(audio, IsOk()) << command;
    EXPECT_THAT(audio->warnings, IsEmpty()) << command;
    EXPECT_NEAR(audio->duration_s(), 7, 0.05) << command;
    EXPECT_NEAR(
        Hear(Samples(audio->samples.begin() + 32000, audio->samples.end())).sound().start_s(), 2,
        0.05)
        << command;
    EXPECT_THAT(DecodeAudio(workspace.Read("out"), {.max_seconds = 4}), FailsWith("limit"))
        << command;
  }
}

TEST(DecodeTest, TakesTheDefaultOfManyTracks) {
  const Workspace workspace;
  workspace.Write("a.wav", WavBytes(Tone(440, 1)));
  workspace.Write("e.wav", WavBytes(Tone(330, 1)));
  for (const char* format : {"matroska", "mp4"}) {
    ASSERT_EQ(
        workspace
            .Run(absl::StrCat("ffmpeg -y -i a.wav -i e.wav $(yes -- '-map 0' | head -n 17) -map 1 "
                              "-c:a aac -disposition:a 0 -disposition:a:17 default -f ",
                              format, " out"))
            .status,
        0);
    EXPECT_EQ(Hear(DecodeAudio(workspace.Read("out")).value().samples).note().name(), "E4")
        << format;
  }
}

// GoogleTest runs a suite of this name first, before another test has changed the settings.
TEST(DecodeDeathTest, LeavesFfmpegsSettingsToItsProgram) {
  const Workspace workspace;
  workspace.Write("in.wav", WavBytes(Tone(440, 1)));
  ASSERT_EQ(workspace.Run("ffmpeg -i in.wav a.m4a").status, 0);
  ASSERT_THAT(DecodeAudio(workspace.Read("a.m4a")), IsOk());
  SharedLibrary ffmpeg("libavutil.so", "libavutil-dev");
  constexpr int kUsualLogLevel = 32;
  EXPECT_EQ(ffmpeg.Find<int()>("av_log_get_level")(), kUsualLogLevel);
  EXPECT_THAT(SharedLibrary("libabsent.so", "absent").status(), FailsWith("No such file"));
}

TEST(DecodeTest, FfmpegReadsOnlyTheAllowedCodecs) {
  const Workspace workspace;
  workspace.Write("in.wav", WavBytes(Tone(440, 1)));
  ASSERT_EQ(workspace.Run("ffmpeg -i in.wav -c:a wavpack a.mka -ar 48k -c:a ac3 a.wav").status, 0);
  EXPECT_THAT(DecodeAudio(workspace.Read("a.mka")), FailsWith("cannot decode the file's wavpack"));
  EXPECT_THAT(DecodeAudio(workspace.Read("a.wav")), FailsWith("not supported"));
}

TEST(DecodeTest, AChainedOggGivesAllOfItsStreams) {
  const Workspace workspace;
  workspace.Write("in.wav", WavBytes(Tone(440, 1)));
  ASSERT_EQ(workspace.Run("ffmpeg -i in.wav a.ogg -ar 44100 -ac 2 b.ogg c.opus").status, 0);
  const std::string chain =
      workspace.Read("a.ogg") + workspace.Read("b.ogg") + workspace.Read("c.opus");
  const Audio audio = DecodeAudio(chain).value();
  EXPECT_NEAR(audio.duration_s(), 3, 0.01);
  EXPECT_THAT(audio.warnings, IsEmpty());
  EXPECT_THAT(DecodeAudio(chain, {.max_seconds = 2.5}), FailsWith("--max-seconds"));
  const Audio cut = DecodeAudio(chain + chain.substr(0, 100)).value();
  EXPECT_NEAR(cut.duration_s(), 3, 0.01);
  EXPECT_THAT(cut.warnings, ElementsAre(HasSubstr("cut off")));
}

TEST(DecodeTest, ReadsVorbisInWav) {
  const Workspace workspace;
  workspace.Write("in.wav", WavBytes(Tone(440, 1)));
  ASSERT_EQ(workspace.Run("ffmpeg -i in.wav a.ogg").status, 0);
  const std::string ogg = workspace.Read("a.ogg");
  for (const int tag : {0x674F, 0x6771})
    EXPECT_EQ(DecodeAudio(WavAround(ogg, tag)).value().samples, DecodeAudio(ogg).value().samples);
}

TEST(DecodeTest, ReadsEveryKindOfPcmInMp4) {
  const Workspace workspace;
  const Samples tone = Tone(440, 0.2);
  workspace.Write("in.wav", WavBytes(tone));
  for (const std::string kind :
       {"s16le", "s16be", "s24le", "s24be", "s32le", "s32be", "f32le", "f32be", "f64le"}) {
    const std::string pcm = workspace.Run("ffmpeg -i in.wav -f " + kind + " -").out;
    const absl::StatusOr<Audio> audio = DecodeAudio(
        Mp4Around(pcm, std::stoi(kind.substr(1)), kind[0] == 'f', kind.ends_with("le")));
    ASSERT_THAT(audio, IsOk()) << kind;
    EXPECT_EQ(audio->samples.size(), tone.size()) << kind;
    EXPECT_LE(RelativeError(audio->samples, tone), 1e-3) << kind;
  }
}

TEST(DecodeTest, APlaylistCannotNameAnotherFile) {
  const Workspace workspace;
  const std::string path = workspace.Write("secret.wav", WavBytes(Tone(440, 1)));
  EXPECT_THAT(DecodeAudio("ffconcat version 1.0\nfile '" + path + "'\n"),
              FailsWith("text, not audio"));
  EXPECT_THAT(DecodeAudio("####ftyp\n#EXTM3U\n#EXTINF:1,\n" + path + "\n"), FailsWith("damaged"));
}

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
