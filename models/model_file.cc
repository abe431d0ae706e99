#include "models/model_file.h"

#include <google/protobuf/stubs/logging.h>

#include <cstring>

#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "base/checksum.h"

namespace timbrel {
namespace {

constexpr absl::string_view kMagic(kModelMagic, sizeof(kModelMagic) - 1);

// Little-endian, as every supported processor is.
struct Envelope {
  uint32_t format_version;
  uint32_t checksum;
  uint64_t size;
};
constexpr size_t kEnvelopeEnd = kMagic.size() + sizeof(Envelope);

absl::StatusOr<ParsedModel> OpenEnvelope(absl::string_view bytes, bool check_sum) {
  if (!absl::StartsWith(bytes, kMagic))
    return absl::InvalidArgumentError("not a Timbrel model; make one with `timbrel train`");
  if (std::ssize(bytes) > kMaxModelBytes) {
    return absl::OutOfRangeError(
        absl::StrFormat("the model is over the limit of %d bytes", kMaxModelBytes));
  }
  if (bytes.size() < kEnvelopeEnd)
    return absl::DataLossError("the model is damaged: it is cut off");
  Envelope envelope;
  std::memcpy(&envelope, bytes.data() + kMagic.size(), sizeof(envelope));
  if (envelope.format_version < 1 || envelope.format_version > kModelFormatVersion) {
    return absl::FailedPreconditionError(absl::StrFormat(
        "the model has format version %d, and this Timbrel reads 1 to %d; upgrade Timbrel",
        envelope.format_version, kModelFormatVersion));
  }
  const absl::string_view payload = bytes.substr(kEnvelopeEnd);
  if (payload.size() != envelope.size) {
    return absl::DataLossError(absl::StrFormat("the model is damaged: it holds %d of %d bytes",
                                               payload.size(), envelope.size));
  }
  ParsedModel parsed{.format_version = envelope.format_version, .checksum = envelope.checksum};
  const google::protobuf::LogSilencer silencer;
  if ((check_sum && Checksum(payload) != envelope.checksum) ||
      !parsed.contents.ParseFromArray(payload.data(), static_cast<int>(payload.size()))) {
    return absl::DataLossError("the model is damaged: its contents do not match their checksum");
  }
  return parsed;
}

}  // namespace

std::string SerializeModel(const v1::ModelFile& model) {
  const std::string payload = model.SerializeAsString();
  const Envelope envelope{kModelFormatVersion, Checksum(payload), payload.size()};
  return std::string(kMagic).append(reinterpret_cast<const char*>(&envelope), sizeof(envelope)) +
         payload;
}

absl::StatusOr<ParsedModel> ParseModel(absl::string_view bytes) {
  return OpenEnvelope(bytes, /*check_sum=*/true);
}

absl::StatusOr<ParsedModel> ParseBuiltInModel(absl::string_view bytes) {
  return OpenEnvelope(bytes, /*check_sum=*/false);
}

}  // namespace timbrel
