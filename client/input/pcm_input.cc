#include "client/input/pcm_input.h"

#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include <cerrno>

#include "audio/codecs/chunks.h"
#include "audio/codecs/container.h"
#include "base/status_macros.h"

namespace timbrel {
namespace {

constexpr size_t kMaxHeaderBytes = 1 << 20;

absl::Status TakeWavFormat(absl::string_view chunk, v1::RawPcm& pcm) {
  if (chunk.size() < 16) return absl::InvalidArgumentError("the WAV header is damaged");
  const auto number = [&](size_t offset, size_t bytes) {
    return NumberField{offset, bytes, false}.Read(chunk);
  };
  const uint64_t tag = WavFormatTag(chunk);
  const uint64_t bits = number(14, 2);
  pcm.set_channels(static_cast<int>(number(2, 2)));
  pcm.set_sample_rate_hz(static_cast<int>(number(4, 4)));
  if (tag == kWavFloats && bits == 32) {
    pcm.set_encoding(v1::PCM_ENCODING_F32LE);
  } else if (tag == kWavIntegers && (bits == 8 || bits == 16 || bits == 24 || bits == 32)) {
    pcm.set_encoding(bits == 8    ? v1::PCM_ENCODING_U8
                     : bits == 16 ? v1::PCM_ENCODING_S16LE
                     : bits == 24 ? v1::PCM_ENCODING_S24LE
                                  : v1::PCM_ENCODING_S32LE);
  } else {
    return absl::InvalidArgumentError(
        "live WAV must hold integers or 32-bit floats; try arecord -f S16_LE");
  }
  return absl::OkStatus();
}

}  // namespace

std::string ReadAvailable(int descriptor) {
  std::string bytes(1 << 15, '\0');
  ssize_t count = 0;
  do {
    count = read(descriptor, bytes.data(), bytes.size());
  } while (count < 0 && errno == EINTR);
  bytes.resize(std::max<ssize_t>(count, 0));
  return bytes;
}

absl::Status ReadPcmStart(int descriptor, v1::RawPcm& pcm) {
  std::string& bytes = *pcm.mutable_data();
  const auto have = [&](size_t size) {
    for (size_t before = SIZE_MAX;
         bytes.size() < std::min(size, kMaxHeaderBytes) && bytes.size() != before;) {
      before = bytes.size();
      bytes += ReadAvailable(descriptor);
    }
    return bytes.size() >= size;
  };
  have(12);
  if (!bytes.starts_with("RIFF")) {
    // These signatures are long enough not to be samples by chance.
    const Container container =
        RecogniseFile(bytes).value_or(RecognisedFile{Container::kAdts}).container;
    if (container == Container::kAdts ||
        (container == Container::kMp3 && !bytes.starts_with("ID3")))
      return absl::OkStatus();
    return absl::InvalidArgumentError(
        "this is an audio file and not raw PCM or WAV; give it to `timbrel transcribe`");
  }
  const ChunkLayout layout = *LayoutOf({Container::kWav, bytes});
  std::optional<size_t> audio;
  while (!(audio = FindChunk(bytes, layout, layout.audio_chunk))) {
    if (!have(bytes.size() + 1)) return absl::InvalidArgumentError("the WAV header is cut off");
  }
  TIMBREL_RETURN_IF_ERROR(TakeWavFormat(ChunkContent(bytes, layout, "fmt "), pcm));
  bytes.erase(0, *audio + layout.head_bytes());
  return absl::OkStatus();
}

StoppableInput::StoppableInput(int descriptor)
    : descriptor_(descriptor), stop_(eventfd(0, EFD_CLOEXEC)) {}

StoppableInput::~StoppableInput() { close(stop_); }

std::string StoppableInput::Read() const {
  pollfd waits[] = {{.fd = descriptor_, .events = POLLIN}, {.fd = stop_, .events = POLLIN}};
  while (poll(waits, 2, -1) < 0 && errno == EINTR) {
  }
  return waits[1].revents != 0 ? "" : ReadAvailable(descriptor_);
}

void StoppableInput::Stop() const { eventfd_write(stop_, 1); }

}  // namespace timbrel
