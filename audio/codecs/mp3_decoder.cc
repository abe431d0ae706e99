#include "audio/codecs/mp3_decoder.h"

#include <mpg123.h>

#include <algorithm>
#include <memory>
#include <vector>

#include "base/status_macros.h"

namespace timbrel {
namespace {

absl::Status StartMp3Stream(mpg123_handle* decoder, MonoSink& sink) {
  long rate_hz = 0;
  int channels = 0;
  int encoding = 0;
  mpg123_getformat(decoder, &rate_hz, &channels, &encoding);
  TIMBREL_RETURN_IF_ERROR(sink.Start(static_cast<int>(rate_hz), channels));
  // A fed stream has a length only if its first frame states one.
  return sink.empty() ? sink.Expect(mpg123_length(decoder)) : absl::OkStatus();
}

}  // namespace

absl::Status DecodeMp3(absl::string_view bytes, MonoSink& sink) {
  const std::unique_ptr<mpg123_handle, decltype(&mpg123_delete)> decoder(
      mpg123_new(nullptr, nullptr), &mpg123_delete);
  if (decoder == nullptr ||
      mpg123_param(decoder.get(), MPG123_ADD_FLAGS,
                   MPG123_QUIET | MPG123_FORCE_FLOAT | MPG123_GAPLESS | MPG123_SKIP_ID3V2,
                   0) != MPG123_OK ||
      mpg123_open_feed(decoder.get()) != MPG123_OK) {
    return absl::InternalError("cannot start the MP3 decoder");
  }
  std::vector<float> block(8192);
  while (true) {
    size_t size = 0;
    const int result =
        mpg123_read(decoder.get(), block.data(), block.size() * sizeof(float), &size);
    if (size > 0) TIMBREL_RETURN_IF_ERROR(sink.Push(std::span(block).first(size / sizeof(float))));
    if (result == MPG123_NEW_FORMAT) {
      TIMBREL_RETURN_IF_ERROR(StartMp3Stream(decoder.get(), sink));
    } else if (result == MPG123_NEED_MORE && !bytes.empty()) {
      const size_t count = std::min<size_t>(bytes.size(), 1 << 16);
      mpg123_feed(decoder.get(), reinterpret_cast<const unsigned char*>(bytes.data()), count);
      bytes.remove_prefix(count);
    } else if (result != MPG123_OK) {
      if (result == MPG123_ERR) sink.MarkCutOff();
      break;
    }
  }
  return absl::OkStatus();
}

}  // namespace timbrel
