#include <memory>

#include "client/commands/commands.h"
#include "client/commands/service_flags.h"

namespace timbrel {

void AddHealthCommand(Flags& program) {
  const auto flags = std::make_shared<ServiceFlags>();
  flags->connection.address = "127.0.0.1:50051";
  Flags command = program.Command("health", "Exit with 0 if a server is serving",
                                  "  timbrel health --server 127.0.0.1:50051");
  flags->AddConnectionFlagsTo(command);
  command.OnRun([flags] {
    QuietenGrpc();
    const absl::Status status = CheckHealth(flags->connection);
    if (status.ok()) Print("SERVING\n");
    return Conclude(status);
  });
}

}  // namespace timbrel
