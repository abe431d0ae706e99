#include "tests/support/containers.h"

#include <initializer_list>

#include "audio/audio.h"
#include "audio/codecs/chunks.h"

namespace timbrel {
namespace {

// Numbers of one size.
std::string Numbers(size_t bytes, bool big_endian, std::initializer_list<uint64_t> values) {
  std::string text;
  for (const uint64_t value : values) {
    text.resize(text.size() + bytes);
    NumberField{text.size() - bytes, bytes, big_endian}.Write(value, text);
  }
  return text;
}

std::string Words(std::initializer_list<uint64_t> values) { return Numbers(4, true, values); }

std::string Box(const std::string& type, const std::string& content) {
  return Words({content.size() + 8}) + type + content;
}

std::string RiffChunk(const std::string& name, const std::string& content) {
  return name + Numbers(4, false, {content.size()}) + content;
}

}  // namespace

std::string WavAround(const std::string& audio, int format_tag) {
  const std::string format = Numbers(2, false, {static_cast<uint64_t>(format_tag), 1}) +
                             Numbers(4, false, {kDefaultSampleRateHz, 4000}) +
                             Numbers(2, false, {1, 16});
  return RiffChunk("RIFF", "WAVE" + RiffChunk("fmt ", format) + RiffChunk("data", audio));
}

std::string Mp4Around(const std::string& pcm, int bits, bool floats, bool little_endian) {
  const auto frame_bytes = static_cast<uint64_t>(bits / 8);
  const uint64_t frames = pcm.size() / frame_bytes;
  const std::string type = Box("ftyp", "isom" + Words({0}));
  const std::string config =
      Box("pcmC", Words({0}) + Numbers(1, true, {little_endian ? 1U : 0U, 8 * frame_bytes}));
  const std::string entry =
      Box(floats ? "fpcm" : "ipcm",
          Words({0, 1, 0, 0, 1 << 16 | 16, 0, uint64_t{kDefaultSampleRateHz} << 16}) + config);
  const std::string tables =
      Box("stsd", Words({0, 1}) + entry) + Box("stts", Words({0, 1, frames, 1})) +
      Box("stsc", Words({0, 1, 1, frames, 1})) + Box("stsz", Words({0, frame_bytes, frames})) +
      Box("stco", Words({0, 1, type.size() + 8}));
  const std::string media = Box("mdhd", Words({0, 0, 0, kDefaultSampleRateHz, frames, 0})) +
                            Box("hdlr", Words({0, 0}) + "soun" + Words({0, 0, 0, 0})) +
                            Box("minf", Box("stbl", tables));
  return type + Box("mdat", pcm) + Box("moov", Box("trak", Box("mdia", media)));
}

}  // namespace timbrel
