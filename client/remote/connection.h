#ifndef TIMBREL_CLIENT_REMOTE_CONNECTION_H_
#define TIMBREL_CLIENT_REMOTE_CONNECTION_H_

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace grpc {
class Channel;
}  // namespace grpc

namespace timbrel {

struct ConnectionOptions {
  // HOST:PORT, or several with commas. Calls go round all of them, and all addresses of a name.
  std::string address;
  std::string token;
  bool tls = false;         // Implied by any of the next four.
  std::string tls_ca_file;  // The system's authorities when empty.
  std::string tls_certificate_file;
  std::string tls_key_file;
  std::string tls_server_name;
  double timeout_s = 120;  // For one call, with its retries; in a stream, for a sign of life.
  bool retry = true;
  bool stream = true;  // Classify through ClassifyMany.
  // Called when a Listen stream has ended, to make its `read` return.
  std::function<void()> stop_reading;
};

// A channel with round robin and a retry policy. It fails within seconds if no server answers.
absl::StatusOr<std::shared_ptr<grpc::Channel>> OpenChannel(const ConnectionOptions& options);

// The same, but a channel checks only one name, so over TLS each host of a list gets its own.
absl::StatusOr<std::vector<std::shared_ptr<grpc::Channel>>> OpenChannels(
    const ConnectionOptions& options);

// What to tell a user whose server does not answer.
absl::Status Unreachable(const ConnectionOptions& options);

// One exchange of serialised messages, for gRPC's own services, to which Debian ships no stubs.
absl::StatusOr<std::string> CallWithBytes(const ConnectionOptions& options,
                                          const std::string& method, const std::string& request);

// OK if gRPC's standard health service says SERVING.
absl::Status CheckHealth(const ConnectionOptions& options);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_REMOTE_CONNECTION_H_
