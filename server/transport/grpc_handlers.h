#ifndef TIMBREL_SERVER_TRANSPORT_GRPC_HANDLERS_H_
#define TIMBREL_SERVER_TRANSPORT_GRPC_HANDLERS_H_

#include <memory>
#include <vector>

#include "server/transport/gateway.h"
#include "server/transport/stream_watch.h"

namespace grpc {
class Service;
}  // namespace grpc

namespace timbrel {

// One for each service in the protos. Both arguments must outlive them.
std::vector<std::shared_ptr<grpc::Service>> MakeGrpcHandlers(Gateway& gateway, StreamWatch& watch);

}  // namespace timbrel

#endif  // TIMBREL_SERVER_TRANSPORT_GRPC_HANDLERS_H_
