// usage: name-the-note FILE [SERVER]
#include <iostream>

#include "audio/status_macros.h"
#include "client/clip_reader.h"
#include "client/remote_api.h"
#include "server/service.h"

namespace {

absl::Status NameTheNote(const char* path, const char* server) {
  std::unique_ptr<timbrel::Api> api;
  if (server != nullptr) {
    TIMBREL_ASSIGN_OR_RETURN(api, timbrel::Connect({.address = server}));
  } else {
    TIMBREL_ASSIGN_OR_RETURN(api, timbrel::Service::Create({}));
  }
  timbrel::v1::ClassifyRequest request;
  TIMBREL_ASSIGN_OR_RETURN(*request.mutable_audio(), timbrel::ReadAudioBytes(path, {}));
  TIMBREL_ASSIGN_OR_RETURN(const timbrel::v1::ClassifyResponse response, api->Classify(request));
  std::cout << response.note().name() << " " << response.family().label() << "\n";
  return absl::OkStatus();
}

}  // namespace

int main(int argc, char** argv) {
  const absl::Status status =
      argc < 2 ? absl::InvalidArgumentError("give a file") : NameTheNote(argv[1], argv[2]);
  if (!status.ok()) std::cerr << status << "\n";
  return status.ok() ? 0 : 1;
}
