#include "audio/codecs/flac_decoder.h"

#include <FLAC/stream_decoder.h>

#include <cmath>
#include <memory>
#include <vector>

#include "base/status_macros.h"

namespace timbrel {
namespace {

struct FlacStream {
  absl::string_view unread;
  MonoSink& sink;
  absl::Status status;
  bool has_header = false;
  std::vector<float> block;

  static FlacStream& From(void* data) { return *static_cast<FlacStream*>(data); }

  absl::Status TakeHeader(const FLAC__StreamMetadata_StreamInfo& info) {
    has_header = true;
    TIMBREL_RETURN_IF_ERROR(
        sink.Start(static_cast<int>(info.sample_rate), static_cast<int>(info.channels)));
    return sink.Expect(static_cast<int64_t>(info.total_samples));
  }

  absl::Status TakeFrame(const FLAC__FrameHeader& header, const FLAC__int32* const* channels) {
    TIMBREL_RETURN_IF_ERROR(
        sink.Start(static_cast<int>(header.sample_rate), static_cast<int>(header.channels)));
    const float scale = std::ldexp(1.0F, 1 - static_cast<int>(header.bits_per_sample));
    const size_t stride = header.channels;
    block.resize(header.blocksize * stride);
    // With a constant for `count`, the compiler can vectorise this.
    const auto interleave = [&](auto count) {
      for (size_t i = 0; i < header.blocksize; ++i) {
        for (size_t c = 0; c < count; ++c)
          block[i * count + c] = scale * static_cast<float>(channels[c][i]);
      }
    };
    stride == 1   ? interleave(std::integral_constant<size_t, 1>())
    : stride == 2 ? interleave(std::integral_constant<size_t, 2>())
                  : interleave(stride);
    return sink.Push(block);
  }
};

FLAC__StreamDecoderReadStatus OnFlacRead(const FLAC__StreamDecoder*, FLAC__byte* out, size_t* size,
                                         void* data) {
  FlacStream& stream = FlacStream::From(data);
  if (!stream.status.ok()) return FLAC__STREAM_DECODER_READ_STATUS_ABORT;
  *size = stream.unread.copy(reinterpret_cast<char*>(out), *size);
  stream.unread.remove_prefix(*size);
  return *size == 0 ? FLAC__STREAM_DECODER_READ_STATUS_END_OF_STREAM
                    : FLAC__STREAM_DECODER_READ_STATUS_CONTINUE;
}

FLAC__StreamDecoderWriteStatus OnFlacFrame(const FLAC__StreamDecoder*, const FLAC__Frame* frame,
                                           const FLAC__int32* const* channels, void* data) {
  FlacStream& stream = FlacStream::From(data);
  if (stream.status.ok()) stream.status = stream.TakeFrame(frame->header, channels);
  return stream.status.ok() ? FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE
                            : FLAC__STREAM_DECODER_WRITE_STATUS_ABORT;
}

void OnFlacHeader(const FLAC__StreamDecoder*, const FLAC__StreamMetadata* metadata, void* data) {
  FlacStream& stream = FlacStream::From(data);
  stream.status.Update(stream.TakeHeader(metadata->data.stream_info));
}

void OnFlacError(const FLAC__StreamDecoder*, FLAC__StreamDecoderErrorStatus error, void* data) {
  // A tag after the last frame loses the synchronisation too; a real loss shows in the length.
  if (error != FLAC__STREAM_DECODER_ERROR_STATUS_LOST_SYNC)
    FlacStream::From(data).sink.MarkCutOff();
}

}  // namespace

absl::Status DecodeFlac(absl::string_view bytes, MonoSink& sink) {
  FlacStream stream{.unread = bytes, .sink = sink};
  const std::unique_ptr<FLAC__StreamDecoder, decltype(&FLAC__stream_decoder_delete)> decoder(
      FLAC__stream_decoder_new(), &FLAC__stream_decoder_delete);
  if (decoder == nullptr ||
      FLAC__stream_decoder_init_stream(decoder.get(), OnFlacRead, nullptr, nullptr, nullptr,
                                       nullptr, OnFlacFrame, OnFlacHeader, OnFlacError,
                                       &stream) != FLAC__STREAM_DECODER_INIT_STATUS_OK) {
    return absl::InternalError("cannot start the FLAC decoder");
  }
  if (FLAC__stream_decoder_process_until_end_of_stream(decoder.get()) == 0) sink.MarkCutOff();
  TIMBREL_RETURN_IF_ERROR(stream.status);
  if (!stream.has_header && sink.empty()) {
    return absl::InvalidArgumentError("the FLAC header is damaged; export the file again");
  }
  return absl::OkStatus();
}

}  // namespace timbrel
