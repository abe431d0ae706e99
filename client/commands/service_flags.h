#ifndef TIMBREL_CLIENT_COMMANDS_SERVICE_FLAGS_H_
#define TIMBREL_CLIENT_COMMANDS_SERVICE_FLAGS_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "base/files.h"
#include "cli/console.h"
#include "cli/flags.h"
#include "client/remote/remote_api.h"
#include "server/service.h"

namespace timbrel {

// The flags that choose who answers: a server, or the same service in this process.
struct ServiceFlags {
  ConnectionOptions connection;
  Service::Options embedded;
  std::string model;

  std::string token_file;

  // The connection's flags and the limits.
  void AddTo(Flags& command);
  void AddConnectionFlagsTo(Flags& command);
  void AddFolderFlagTo(Flags& command);
  void AddModelFlagTo(Flags& command);

  // Whether `model` is a file of this machine, and no name.
  bool NamesFile() const;
  // The chosen model's file.
  absl::StatusOr<std::string> FetchModel();

  // Afterwards `model` is the name to put in requests.
  absl::StatusOr<std::unique_ptr<Api>> Open();

  // A file's bytes for a request. Errors name it.
  absl::StatusOr<std::string> ReadUpload(const std::string& path) const;
};

// Comes before the first connection. It keeps gRPC's own log off the terminal, unless
// GRPC_VERBOSITY asks for it.
void PrepareGrpc();

// Names the file in a call's error, and says the call's warnings.
template <typename Response>
absl::StatusOr<Response> AboutFile(const std::string& path, absl::StatusOr<Response> result,
                                   bool say_warnings = true) {
  if (!result.ok()) return About(path, result.status());
  for (int i = 0; say_warnings && i < result->warnings_size(); ++i)
    Warn(path + ": " + result->warnings(i));
  return result;
}

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_COMMANDS_SERVICE_FLAGS_H_
