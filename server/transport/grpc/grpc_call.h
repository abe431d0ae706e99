#ifndef TIMBREL_SERVER_TRANSPORT_GRPC_GRPC_CALL_H_
#define TIMBREL_SERVER_TRANSPORT_GRPC_GRPC_CALL_H_

#include <google/protobuf/message.h>
#include <grpcpp/grpcpp.h>
#include <grpcpp/support/sync_stream.h>

#include <string>

#include "absl/status/statusor.h"
#include "server/transport/gateway.h"
#include "server/transport/grpc/stream_watch.h"

namespace timbrel {

// One gRPC call of any kind, as a stream of bytes. A generated handler would get its request only
// after gRPC had taken it in, inflated it and parsed it; here the token comes first, and the budget
// bounds each of those steps. One thread at a time.
class GrpcCall {
 public:
  using Stream = grpc::ServerReaderWriter<grpc::ByteBuffer, grpc::ByteBuffer>;

  struct Rules {
    const char* method;
    Access access = Access::kUse;
    bool ends_on_drain = false;  // For a stream that might otherwise never end.
    int64_t most_bytes = 0;      // Of a request, if that is less than the largest message.
  };

  GrpcCall(Gateway& gateway, StreamWatch& watch, grpc::ServerContext& context, Stream& stream,
           const Rules& rules);

  // False when the caller has no more. `request` counts against the budget until the next read.
  absl::StatusOr<bool> Read(google::protobuf::Message& request);
  // For a call that has exactly one.
  absl::Status ReadOnly(google::protobuf::Message& request);
  absl::Status Write(const google::protobuf::Message& response);

  const Gateway::Call& call() const { return call_; }
  Gateway& gateway() { return gateway_; }

 private:
  bool Await(absl::FunctionRef<bool()> transfer, bool ends_on_drain);
  absl::Status Parse(grpc::ByteBuffer& bytes, google::protobuf::Message& request);
  absl::StatusOr<std::string> InflateInTurn(const std::string& packed);
  absl::Status Admit(size_t bytes, size_t total);

  Gateway& gateway_;
  StreamWatch& watch_;
  grpc::ServerContext& context_;
  Stream& stream_;
  Rules rules_;
  Gateway::Call call_;
  BodyBudget::Lease lease_;
  bool under_way_ = false;  // A request has been read.
};

}  // namespace timbrel

#endif  // TIMBREL_SERVER_TRANSPORT_GRPC_GRPC_CALL_H_
