#include "client/commands/service_flags.h"

#include "client/clip_reader.h"

namespace timbrel {

void ServiceFlags::AddTo(Flags& command) {
  command.Add("--server", "ADDR", &connection.address, "Ask this server in place of working here");
  AddLimitFlags(command, embedded.limits);
}

void ServiceFlags::AddModelFlagTo(Flags& command) {
  command.Add("--model", "NAME|FILE", &model, "The model that answers (default: the built-in one)");
}

absl::StatusOr<std::string> ServiceFlags::ReadUpload(const std::string& path) const {
  absl::StatusOr<std::string> bytes = ReadAudioBytes(path, embedded.limits);
  if (!bytes.ok()) return About(path, bytes.status());
  return bytes;
}

absl::StatusOr<std::unique_ptr<Api>> ServiceFlags::Open() {
  std::error_code error;
  const bool is_file = std::filesystem::is_regular_file(model, error) ||
                       model.find('/') != std::string::npos || model.ends_with(".tmbl");
  if (!connection.address.empty()) {
    if (is_file)
      return UsageError("a server cannot use a model file of this machine; give a model's name");
    return Connect(connection);
  }
  if (is_file) embedded.model_file = std::exchange(model, "");
  return Service::Create(embedded);
}

}  // namespace timbrel
