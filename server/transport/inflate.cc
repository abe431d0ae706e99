#include "server/transport/inflate.h"

#include <brotli/decode.h>
#include <zlib.h>

#include <memory>

#include "absl/cleanup/cleanup.h"
#include "base/status_macros.h"

namespace timbrel {
namespace {

constexpr size_t kInflatedPiece = 1 << 16;

using Keep = absl::FunctionRef<absl::Status(absl::string_view)>;

absl::Status BadCompression() {
  return absl::InvalidArgumentError("the compressed upload is damaged or cut off");
}

absl::Status InflateZlib(absl::string_view bytes, Keep keep) {
  constexpr int kEitherHeader = MAX_WBITS + 32;
  z_stream stream{};
  if (inflateInit2(&stream, kEitherHeader) != Z_OK) return absl::InternalError("cannot start zlib");
  const absl::Cleanup end = [&] { inflateEnd(&stream); };
  stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
  stream.avail_in = static_cast<uInt>(bytes.size());
  std::string piece(kInflatedPiece, '\0');
  while (true) {
    stream.next_out = reinterpret_cast<Bytef*>(piece.data());
    stream.avail_out = kInflatedPiece;
    const int result = inflate(&stream, Z_NO_FLUSH);
    if (result != Z_OK && result != Z_STREAM_END) return BadCompression();
    TIMBREL_RETURN_IF_ERROR(keep({piece.data(), kInflatedPiece - stream.avail_out}));
    if (result != Z_STREAM_END) continue;
    if (stream.avail_in == 0) return absl::OkStatus();
    inflateReset(&stream);  // A gzip file may have several members.
  }
}

absl::Status InflateBrotli(absl::string_view bytes, Keep keep) {
  const std::unique_ptr<BrotliDecoderState, decltype(&BrotliDecoderDestroyInstance)> state(
      BrotliDecoderCreateInstance(nullptr, nullptr, nullptr), BrotliDecoderDestroyInstance);
  if (state == nullptr) return absl::InternalError("cannot start Brotli");
  const auto* in = reinterpret_cast<const uint8_t*>(bytes.data());
  size_t unread = bytes.size();
  std::string piece(kInflatedPiece, '\0');
  while (true) {
    auto* out = reinterpret_cast<uint8_t*>(piece.data());
    size_t room = kInflatedPiece;
    const BrotliDecoderResult result =
        BrotliDecoderDecompressStream(state.get(), &unread, &in, &room, &out, nullptr);
    if (result != BROTLI_DECODER_RESULT_SUCCESS &&
        result != BROTLI_DECODER_RESULT_NEEDS_MORE_OUTPUT)
      return BadCompression();
    TIMBREL_RETURN_IF_ERROR(keep({piece.data(), kInflatedPiece - room}));
    if (result == BROTLI_DECODER_RESULT_SUCCESS) return absl::OkStatus();
  }
}

}  // namespace

absl::StatusOr<std::string> Inflate(absl::string_view bytes, Compression compression,
                                    size_t expected_most,
                                    absl::FunctionRef<absl::Status(size_t)> admit) {
  std::string inflated;
  const auto keep = [&](absl::string_view piece) {
    TIMBREL_RETURN_IF_ERROR(admit(piece.size()));
    AppendWithoutCopies(piece, expected_most, inflated);
    return absl::OkStatus();
  };
  TIMBREL_RETURN_IF_ERROR(
      (compression == Compression::kBrotli ? InflateBrotli : InflateZlib)(bytes, keep));
  return inflated;
}

void AppendWithoutCopies(absl::string_view piece, size_t most, std::string& text) {
  constexpr size_t kLarge = 1 << 20;
  if (text.size() + piece.size() > kLarge && text.capacity() < most) text.reserve(most);
  text.append(piece.data(), piece.size());
}

}  // namespace timbrel
