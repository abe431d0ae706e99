#include "client/input/pcm_input.h"

#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "audio/codecs/container.h"
#include "base/status_macros.h"

namespace timbrel {
namespace {

constexpr size_t kMaxHeaderBytes = 1 << 20;

template <typename Number>
Number NumberAt(const std::string& bytes, size_t offset) {
  Number number;
  std::memcpy(&number, &bytes[offset], sizeof(number));
  return number;
}

absl::Status TakeWavFormat(const std::string& chunk, v1::RawPcm& pcm) {
  constexpr uint16_t kExtensible = 0xFFFE;
  if (chunk.size() < 16) return absl::InvalidArgumentError("the WAV header is damaged");
  const uint16_t tag = NumberAt<uint16_t>(
      chunk, NumberAt<uint16_t>(chunk, 0) == kExtensible && chunk.size() >= 26 ? 24 : 0);
  const uint16_t bits = NumberAt<uint16_t>(chunk, 14);
  pcm.set_channels(NumberAt<uint16_t>(chunk, 2));
  pcm.set_sample_rate_hz(NumberAt<int32_t>(chunk, 4));
  if (tag == 3 && bits == 32) {
    pcm.set_encoding(v1::PCM_ENCODING_F32LE);
  } else if (tag == 1 && (bits == 8 || bits == 16 || bits == 32)) {
    pcm.set_encoding(bits == 8    ? v1::PCM_ENCODING_U8
                     : bits == 16 ? v1::PCM_ENCODING_S16LE
                                  : v1::PCM_ENCODING_S32LE);
  } else {
    return absl::InvalidArgumentError(
        "live WAV must hold 8-, 16- or 32-bit integers or 32-bit floats; try arecord -f S16_LE");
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
  for (size_t at = 12; have(at + 8);) {
    if (bytes.compare(at, 4, "data") == 0) {
      bytes.erase(0, at + 8);
      return absl::OkStatus();
    }
    const size_t size = NumberAt<uint32_t>(bytes, at + 4);
    if (bytes.compare(at, 4, "fmt ") == 0 && have(at + 8 + size))
      TIMBREL_RETURN_IF_ERROR(TakeWavFormat(bytes.substr(at + 8, size), pcm));
    at += 8 + size + size % 2;
  }
  return absl::InvalidArgumentError("the WAV header is cut off");
}

}  // namespace timbrel
