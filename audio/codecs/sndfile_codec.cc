#include "audio/codecs/sndfile_codec.h"

#include <sndfile.h>

#include <algorithm>
#include <cstdio>
#include <memory>
#include <mutex>
#include <vector>

#include "absl/strings/str_cat.h"
#include "audio/codecs/container.h"
#include "audio/codecs/header_repair.h"
#include "audio/codecs/recording.h"
#include "base/out_of_memory.h"
#include "base/status_macros.h"

namespace timbrel {
namespace {

// What libsndfile takes for a file: `bytes` to read, or `written` to grow.
struct MemoryFile {
  absl::string_view bytes;
  absl::string_view header;
  std::string written;
  sf_count_t position = 0;
  absl::Status grown;  // An exception would pass through libsndfile, even as it closes the file.

  static MemoryFile& From(void* data) { return *static_cast<MemoryFile*>(data); }
  sf_count_t size() const { return static_cast<sf_count_t>(bytes.size()); }
};

SF_VIRTUAL_IO memory_io = {
    .get_filelen = [](void* data) { return MemoryFile::From(data).size(); },
    .seek = [](sf_count_t offset, int whence, void* data) -> sf_count_t {
      MemoryFile& file = MemoryFile::From(data);
      sf_count_t target = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? file.position : file.size();
      if (__builtin_add_overflow(target, offset, &target) || target < 0) return -1;
      return file.position = target;
    },
    .read = [](void* out, sf_count_t count, void* data) -> sf_count_t {
      MemoryFile& file = MemoryFile::From(data);
      if (file.position >= file.size() || count <= 0) return 0;
      count =
          static_cast<sf_count_t>(file.bytes.copy(static_cast<char*>(out), count, file.position));
      if (file.position < std::ssize(file.header))
        file.header.copy(static_cast<char*>(out), count, file.position);
      file.position += count;
      return count;
    },
    .write =
        [](const void* in, sf_count_t count, void* data) {
          MemoryFile& file = MemoryFile::From(data);
          file.grown.Update(UnlessOutOfMemory([&] {
            file.written.resize(std::max(file.size(), file.position + count));
            return absl::OkStatus();
          }));
          if (!file.grown.ok()) return sf_count_t{0};
          std::copy_n(static_cast<const char*>(in), count, file.written.begin() + file.position);
          file.bytes = file.written;
          file.position += count;
          return count;
        },
    .tell = [](void* data) { return MemoryFile::From(data).position; },
};

using SoundFile = std::unique_ptr<SNDFILE, decltype(&sf_close)>;

absl::StatusOr<SoundFile> OpenSoundFile(MemoryFile& file, int mode, SF_INFO& info) {
  static std::mutex open_mutex;  // libsndfile keeps the error of an open in a global.
  const std::lock_guard lock(open_mutex);
  SoundFile sound(sf_open_virtual(&memory_io, mode, &info, &file), &sf_close);
  if (sound == nullptr) {
    return absl::UnimplementedError(
        absl::StrCat("the file's header is damaged or its encoding is not supported (",
                     sf_strerror(nullptr), ")"));
  }
  return sound;
}

class SndfileEncoder final : public RecordingEncoder {
 public:
  absl::Status Open(const RecordingFormat& format) {
    SF_INFO info{.samplerate = format.sample_rate_hz,
                 .channels = format.channels,
                 .format = format.sndfile_format};
    TIMBREL_ASSIGN_OR_RETURN(sound_, OpenSoundFile(file_, SFM_WRITE, info));
    sf_command(sound_.get(), SFC_SET_CLIPPING, nullptr, SF_TRUE);
    sf_command(sound_.get(), SFC_SET_ADD_PEAK_CHUNK, nullptr,
               SF_FALSE);  // It holds the time of day.
    depth_ = format.sndfile_format & SF_FORMAT_SUBMASK;
    return absl::OkStatus();
  }

  template <typename Sample>
  absl::Status Write(std::span<const Sample> samples,
                     sf_count_t (*write)(SNDFILE*, const Sample*, sf_count_t)) {
    if (write(sound_.get(), samples.data(), std::ssize(samples)) == std::ssize(samples))
      return absl::OkStatus();
    TIMBREL_RETURN_IF_ERROR(file_.grown);
    return absl::InternalError(absl::StrCat("cannot encode audio: ", sf_strerror(sound_.get())));
  }

  absl::Status Push(std::span<const float> samples) override {
    if (depth_ == SF_FORMAT_FLOAT || depth_ == SF_FORMAT_DOUBLE)
      return Write(samples, sf_write_float);
    // libsndfile scales floats by another factor when it writes than when it reads, but only shifts
    // integers.
    std::vector<int> whole(samples.size());
    std::ranges::transform(samples, whole.begin(), [](float sample) {
      return static_cast<int>(std::clamp(0x1p31 * sample, -0x1p31, 0x1p31 - 1));
    });
    return Write<int>(whole, sf_write_int);
  }

  absl::StatusOr<std::string> Finish() override {
    sound_.reset();
    TIMBREL_RETURN_IF_ERROR(file_.grown);
    return std::move(file_.written);
  }

 private:
  MemoryFile file_;
  SoundFile sound_{nullptr, &sf_close};
  int depth_ = 0;
};

}  // namespace

absl::Status DecodeWithSndfile(absl::string_view bytes, absl::string_view header, MonoSink& sink) {
  MemoryFile file{.bytes = bytes, .header = header};
  SF_INFO info{};
  TIMBREL_ASSIGN_OR_RETURN(const SoundFile sound, OpenSoundFile(file, SFM_READ, info));
  TIMBREL_RETURN_IF_ERROR(sink.Start(info.samplerate, info.channels));
  if (info.frames != SF_COUNT_MAX) TIMBREL_RETURN_IF_ERROR(sink.Expect(info.frames));
  SF_INSTRUMENT sampler{};
  if (sf_command(sound.get(), SFC_GET_INSTRUMENT, &sampler, sizeof(sampler)) == SF_TRUE &&
      sampler.loop_count > 0 && sampler.loops[0].mode == SF_LOOP_FORWARD)
    sink.SetLoop(sampler.loops[0].start, sampler.loops[0].end);

  constexpr sf_count_t kBlockFrames = 4096;
  std::vector<float> block(kBlockFrames * info.channels);
  // libsndfile converts one sample at a time, so the commonest encoding is converted here.
  const bool shorts = (info.format & SF_FORMAT_SUBMASK) == SF_FORMAT_PCM_16;
  std::vector<int16_t> whole(shorts ? block.size() : 0);
  while (true) {
    const sf_count_t frames = shorts ? sf_readf_short(sound.get(), whole.data(), kBlockFrames)
                                     : sf_readf_float(sound.get(), block.data(), kBlockFrames);
    if (frames <= 0) break;
    for (size_t i = 0; i < whole.size(); ++i) block[i] = 0x1p-15F * static_cast<float>(whole[i]);
    TIMBREL_RETURN_IF_ERROR(sink.Push(std::span(block).first(frames * info.channels)));
  }
  if (sf_error(sound.get()) != SF_ERR_NO_ERROR) sink.MarkCutOff();
  return absl::OkStatus();
}

absl::StatusOr<std::string> EncodeAudio(std::span<const float> samples, AudioFormat format,
                                        int sample_rate_hz) {
  SndfileEncoder encoder;
  TIMBREL_RETURN_IF_ERROR(
      encoder.Open({sample_rate_hz, 1,
                    (format == AudioFormat::kFlac16 ? SF_FORMAT_FLAC : SF_FORMAT_WAV) |
                        (format == AudioFormat::kWavFloat ? SF_FORMAT_FLOAT : SF_FORMAT_PCM_16)}));
  TIMBREL_RETURN_IF_ERROR(encoder.Write(samples, sf_write_float));
  return encoder.Finish();
}

absl::StatusOr<std::unique_ptr<RecordingEncoder>> RecordingEncoder::Create(
    const RecordingFormat& format) {
  auto encoder = std::make_unique<SndfileEncoder>();
  TIMBREL_RETURN_IF_ERROR(encoder->Open(format));
  return encoder;
}

absl::StatusOr<RecordingFormat> FormatOfCopy(absl::string_view bytes, const Audio& decoded) {
  using enum Container;
  TIMBREL_ASSIGN_OR_RETURN(const RecognisedFile file, RecogniseFile(bytes));
  const HeaderRepair repair = RepairHeader(file);
  MemoryFile memory{.bytes = file.bytes, .header = repair.header};
  SF_INFO info{};
  const bool has_depth =
      file.container != kMp3 && !repair.holds_mp3 && OpenSoundFile(memory, SFM_READ, info).ok();
  int depth = has_depth ? info.format & SF_FORMAT_SUBMASK : 0;
  // The linear encodings are numbered from signed bytes up to doubles.
  if (depth < SF_FORMAT_PCM_S8 || depth > SF_FORMAT_DOUBLE) depth = SF_FORMAT_PCM_24;
  const RecordingFormat format{decoded.source_rate_hz, decoded.source_channels,
                               (file.container == kFlac ? SF_FORMAT_FLAC : SF_FORMAT_AIFF) | depth};
  return file.container == kFlac || file.container == kAiff ? format : format.AsWav();
}

const char* RecordingFormat::Extension() const {
  const int container = sndfile_format & SF_FORMAT_TYPEMASK;
  return container == SF_FORMAT_FLAC ? ".flac" : container == SF_FORMAT_AIFF ? ".aiff" : ".wav";
}

RecordingFormat RecordingFormat::AsWav() const {
  const int depth = sndfile_format & SF_FORMAT_SUBMASK;
  return {sample_rate_hz, channels,
          SF_FORMAT_WAV | (depth == SF_FORMAT_PCM_S8 ? SF_FORMAT_PCM_U8 : depth)};
}

}  // namespace timbrel
