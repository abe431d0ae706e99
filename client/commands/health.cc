#include <memory>

#include "client/commands/commands.h"
#include "client/commands/service_flags.h"

namespace timbrel {

void AddHealthCommand(Flags& program) {
  const auto flags = std::make_shared<ServiceFlags>();

  Flags command =
      program.Command("health", "Exit with 0 if a server is serving (default: 127.0.0.1:50051)",
                      "  timbrel health --server 127.0.0.1:50051");
  flags->AddConnectionFlagsTo(command);
  command.OnRun([flags] {
    PrepareGrpc();
    // Beside a server, as in its container, the probe needs to know neither its port nor its TLS.
    const char* beside = std::getenv("TIMBREL_HEALTH_LISTEN");
    if (flags->connection.address.empty() && beside != nullptr && *beside != '\0')
      flags->connection = {.address = beside};
    if (flags->connection.address.empty()) flags->connection.address = "127.0.0.1:50051";
    const absl::Status status = CheckHealth(flags->connection);
    if (status.ok()) Print("SERVING\n");
    return Conclude(status);
  });
}

}  // namespace timbrel
