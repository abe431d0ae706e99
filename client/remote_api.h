#ifndef TIMBREL_CLIENT_REMOTE_API_H_
#define TIMBREL_CLIENT_REMOTE_API_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/api.h"

namespace timbrel {

struct ConnectionOptions {
  std::string address;
  double timeout_s = 120;
};

// Timbrel's calls through a server.
absl::StatusOr<std::unique_ptr<Api>> Connect(const ConnectionOptions& options);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_REMOTE_API_H_
