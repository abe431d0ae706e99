#ifndef TIMBREL_CLIENT_COMMANDS_SERVICE_FLAGS_H_
#define TIMBREL_CLIENT_COMMANDS_SERVICE_FLAGS_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "client/remote_api.h"
#include "server/flags.h"
#include "server/service.h"

namespace timbrel {

// The flags that choose who answers: a server, or the same service in this process.
struct ServiceFlags {
  ConnectionOptions connection;
  Service::Options embedded;
  std::string model;

  void AddTo(Flags& command);
  void AddModelFlagTo(Flags& command);

  // Afterwards `model` is the name to put in requests.
  absl::StatusOr<std::unique_ptr<Api>> Open();
};

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_COMMANDS_SERVICE_FLAGS_H_
