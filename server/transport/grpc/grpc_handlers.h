#ifndef TIMBREL_SERVER_TRANSPORT_GRPC_GRPC_HANDLERS_H_
#define TIMBREL_SERVER_TRANSPORT_GRPC_GRPC_HANDLERS_H_

#include <memory>
#include <string>
#include <vector>

#include "server/transport/gateway.h"
#include "server/transport/grpc/stream_watch.h"

namespace grpc {
class Service;
}  // namespace grpc

namespace timbrel {

// The services of the protos, and reflection. Both arguments must outlive them.
std::vector<std::shared_ptr<grpc::Service>> MakeGrpcHandlers(Gateway& gateway, StreamWatch& watch);

// The full names of the protos' services.
std::vector<std::string> ServiceNames();

}  // namespace timbrel

#endif  // TIMBREL_SERVER_TRANSPORT_GRPC_GRPC_HANDLERS_H_
