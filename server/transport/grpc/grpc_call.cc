#include "server/transport/grpc/grpc_call.h"

#include <grpc/grpc.h>
#include <grpcpp/impl/codegen/proto_utils.h>

#include <chrono>
#include <vector>

#include "absl/strings/str_format.h"
#include "server/transport/inflate.h"
#include "server/transport/request_ids.h"

namespace timbrel {
namespace {

constexpr char kShuttingDown[] = "the server is shutting down";

Gateway::Call CallOf(grpc::ServerContext& context, const GrpcCall::Rules& rules) {
  const auto header = [&metadata = context.client_metadata()](const char* name) {
    const auto found = metadata.find(name);
    return found == metadata.end() ? "" : std::string(found->second.begin(), found->second.end());
  };
  Gateway::Call call{.method = rules.method,
                     .authorization = header("authorization"),
                     .access = rules.access,
                     .request_id = RequestIdFor(header(kRequestIdHeader)),
                     .trace_id = TraceIdOf(header(kTraceHeader))};
  // Asking gRPC costs a poll, so a call that is young and in time is not asked.
  call.interrupt = [&context, next = std::chrono::system_clock::now() +
                                     std::chrono::milliseconds(10)]() mutable {
    const auto now = std::chrono::system_clock::now();
    if (now > context.deadline())
      return absl::DeadlineExceededError("the call's deadline has passed");
    if (now < next) return absl::OkStatus();
    next = now + std::chrono::milliseconds(10);
    return context.IsCancelled() ? absl::CancelledError("the call was cancelled")
                                 : absl::OkStatus();
  };
  return call;
}

// gRPC does not say whether a message is compressed. But gzip's first byte starts no Protobuf
// message, and zlib's would be a number in field 15, which no request has.
bool IsCompressed(const std::vector<grpc::Slice>& slices) {
  for (const grpc::Slice& slice : slices) {
    if (slice.size() > 0) return *slice.begin() == 0x1F || *slice.begin() == 0x78;
  }
  return false;
}

// A copy of the message if it is compressed. The slices must go before `bytes` does: gRPC 1.51
// crashes if a Slice is the last to let go of memory while the quota is full.
std::optional<std::string> CompressedBytes(const grpc::ByteBuffer& bytes) {
  std::vector<grpc::Slice> slices;
  if (!bytes.Dump(&slices).ok() || !IsCompressed(slices)) return std::nullopt;
  std::string whole;
  whole.reserve(bytes.Length());
  for (const grpc::Slice& slice : slices) whole.append(slice.begin(), slice.end());
  return whole;
}

}  // namespace

GrpcCall::GrpcCall(Gateway& gateway, StreamWatch& watch, grpc::ServerContext& context,
                   Stream& stream, const Rules& rules)
    : gateway_(gateway),
      watch_(watch),
      context_(context),
      stream_(stream),
      rules_(rules),
      call_(CallOf(context, rules)),
      lease_(gateway.bodies()) {
  // Some clients show only the trailing metadata of a call that has failed.
  context.AddInitialMetadata(kRequestIdHeader, call_.request_id);
  context.AddTrailingMetadata(kRequestIdHeader, call_.request_id);
  if (rules_.most_bytes == 0) rules_.most_bytes = LargestMessageBytes(gateway.service().limits());
}

bool GrpcCall::Await(absl::FunctionRef<bool()> transfer, bool ends_on_drain) {
  // TryCancel() could only say CANCELLED, after which a caller does not try again.
  const auto cancel = [this](StreamWatch::Cause cause) {
    using enum StreamWatch::Cause;
    const auto [code, why] =
        cause == kDraining
            ? std::pair<grpc_status_code, const char*>(GRPC_STATUS_UNAVAILABLE, kShuttingDown)
        : cause == kCrowded
            ? std::pair<grpc_status_code, const char*>(
                  GRPC_STATUS_RESOURCE_EXHAUSTED,
                  "too many streams are open, and this one was idle longest")
            : std::pair<grpc_status_code, const char*>(
                  GRPC_STATUS_CANCELLED, "the stream was idle for longer than --idle-seconds");
    grpc_call_cancel_with_status(context_.c_call(), code, why, nullptr);
  };
  return watch_.Watch(transfer, cancel, ends_on_drain);
}

absl::Status GrpcCall::Admit(size_t bytes, size_t total) {
  if (static_cast<int64_t>(total) <= rules_.most_bytes) return lease_.Grow(bytes);
  // In gRPC's own words, by which clients tell it from a busy server.
  return absl::ResourceExhaustedError(
      absl::StrFormat("Received message larger than max (%d); cut the clip or raise --max-bytes",
                      rules_.most_bytes));
}

// A few kilobytes can inflate to a second of work, so that takes a worker.
absl::StatusOr<std::string> GrpcCall::InflateInTurn(const std::string& packed) {
  constexpr int64_t kLargestUnqueued = 1 << 16;
  std::string inflated;
  size_t total = 0;
  const auto admit = [&](size_t piece) {
    TIMBREL_RETURN_IF_ERROR(call_.interrupt());
    return Admit(piece, total += piece);
  };
  const auto inflate = [&] {
    TIMBREL_ASSIGN_OR_RETURN(inflated,
                             Inflate(packed, Compression::kZlibOrGzip, rules_.most_bytes, admit));
    return absl::OkStatus();
  };
  WorkGate& gate = gateway_.gate();
  TIMBREL_RETURN_IF_ERROR(rules_.most_bytes <= kLargestUnqueued ? inflate()
                          : under_way_ ? gate.Continue(call_.interrupt, inflate)
                                       : gate.Run(std::ssize(packed), call_.interrupt, inflate));
  return inflated;
}

absl::Status GrpcCall::Parse(grpc::ByteBuffer& bytes, google::protobuf::Message& request) {
  const size_t size = bytes.Length();
  TIMBREL_RETURN_IF_ERROR(Admit(size, size));
  bool parsed = false;
  if (const std::optional<std::string> packed = CompressedBytes(bytes)) {
    bytes.Clear();
    TIMBREL_ASSIGN_OR_RETURN(const std::string inflated, InflateInTurn(*packed));
    lease_.Shrink(size);
    parsed = request.ParseFromString(inflated);
  } else {
    parsed =
        grpc::SerializationTraits<google::protobuf::Message>::Deserialize(&bytes, &request).ok();
  }
  return parsed ? absl::OkStatus()
                : absl::InvalidArgumentError("the request is not a valid " + request.GetTypeName());
}

absl::StatusOr<bool> GrpcCall::Read(google::protobuf::Message& request) {
  lease_.Release();
  grpc::ByteBuffer bytes;
  if (Await([&] { return stream_.Read(&bytes); }, rules_.ends_on_drain)) {
    TIMBREL_RETURN_IF_ERROR(Parse(bytes, request));
    under_way_ = true;
    return true;
  }
  if (rules_.ends_on_drain && watch_.draining()) return absl::UnavailableError(kShuttingDown);
  if (context_.IsCancelled()) return absl::CancelledError("the call was cancelled");
  return false;
}

absl::Status GrpcCall::ReadOnly(google::protobuf::Message& request) {
  TIMBREL_ASSIGN_OR_RETURN(const bool read, Read(request));
  return read ? absl::OkStatus() : absl::InvalidArgumentError("the call has no request");
}

absl::Status GrpcCall::Write(const google::protobuf::Message& response) {
  // Threads bound the small ones, which must get through a full budget to say that it is full.
  constexpr size_t kLargestUncounted = 1 << 14;
  grpc::Slice slice(response.ByteSizeLong());
  BodyBudget::Lease reply(gateway_.bodies());
  if (slice.size() > kLargestUncounted) TIMBREL_RETURN_IF_ERROR(reply.Grow(slice.size()));
  response.SerializeWithCachedSizesToArray(const_cast<uint8_t*>(slice.begin()));
  const grpc::ByteBuffer bytes(&slice, 1);
  return Await([&] { return stream_.Write(bytes); }, false)
             ? absl::OkStatus()
             : absl::CancelledError("the caller has gone");
}

}  // namespace timbrel
