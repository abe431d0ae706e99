#ifndef TIMBREL_SERVER_TRANSPORT_GRPC_REFLECTION_H_
#define TIMBREL_SERVER_TRANSPORT_GRPC_REFLECTION_H_

#include <google/protobuf/empty.pb.h>

#include <span>
#include <string>

namespace timbrel {

// gRPC's server reflection, v1 and v1alpha, which are the same on the wire. The library's own
// service would let anyone hold a thread, or send messages of any size. Classes for its messages
// would clash in a program that links that service too, so they travel as the unknown fields of an
// empty one.
google::protobuf::Empty AnswerReflection(const google::protobuf::Empty& request,
                                         std::span<const std::string> services);

}  // namespace timbrel

#endif  // TIMBREL_SERVER_TRANSPORT_GRPC_REFLECTION_H_
