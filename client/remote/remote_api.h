#ifndef TIMBREL_CLIENT_REMOTE_REMOTE_API_H_
#define TIMBREL_CLIENT_REMOTE_REMOTE_API_H_

#include <memory>

#include "absl/status/statusor.h"
#include "api/api.h"
#include "client/remote/connection.h"

namespace timbrel {

// Timbrel's calls through a server. Calls that change nothing are retried: for a few seconds if
// the server has gone, and until their timeout, with growing pauses, if it is busy.
absl::StatusOr<std::unique_ptr<Api>> Connect(const ConnectionOptions& options);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_REMOTE_REMOTE_API_H_
