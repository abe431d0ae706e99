#include "client/commands/service_flags.h"

#include <grpc/support/log.h>
#include <openssl/crypto.h>

#include <cstdlib>

#include "api/credentials.h"
#include "base/status_macros.h"
#include "base/text.h"
#include "client/datasets/clip_reader.h"

namespace timbrel {

void ServiceFlags::AddConnectionFlagsTo(Flags& command) {
  command
      .Add("--server", "ADDR", &connection.address,
           "Ask this server, or these with commas, in place of working here")
      .FromEnvironment("TIMBREL_SERVER");
  command
      .Add("--timeout", "S", &connection.timeout_s,
           "For one call, with its retries; in a stream, for a sign of life")
      .Within(0.001, 1e6);
  command.Add("--token-file", "FILE", &token_file, "The bearer token; or set TIMBREL_TOKEN")
      .FromEnvironment("TIMBREL_TOKEN_FILE");
  command.Add("--tls", "", &connection.tls, "Use TLS, trusting the system's authorities")
      .FromEnvironment("TIMBREL_TLS");
  command.Add("--tls-ca", "FILE", &connection.tls_ca_file, "Use TLS, trusting this authority")
      .FromEnvironment("TIMBREL_TLS_CA");
  command.Add("--tls-cert", "FILE", &connection.tls_certificate_file, "The client's certificate")
      .FromEnvironment("TIMBREL_CLIENT_CERT");
  command.Add("--tls-key", "FILE", &connection.tls_key_file, "Its private key")
      .FromEnvironment("TIMBREL_CLIENT_KEY");
  command
      .Add("--tls-server-name", "NAME", &connection.tls_server_name,
           "The name in the server's certificate")
      .FromEnvironment("TIMBREL_TLS_SERVER_NAME");
}

void ServiceFlags::AddTo(Flags& command) {
  AddConnectionFlagsTo(command);
  AddLimitFlags(command, embedded.limits);
}

void ServiceFlags::AddFolderFlagTo(Flags& command) {
  command
      .Add("--models", "DIR", &embedded.model_folder,
           "The folder of named models, without --server")
      .FromEnvironment("TIMBREL_MODELS");
}

void ServiceFlags::AddModelFlagTo(Flags& command) {
  command.Add("--model", "NAME|FILE", &model,
              "A model file, NAME, NAME@VERSION or NAME@ALIAS (default: the built-in one)");
  AddFolderFlagTo(command);
}

absl::StatusOr<std::string> ServiceFlags::ReadUpload(const std::string& path) const {
  absl::StatusOr<std::string> bytes = ReadAudioBytes(path, embedded.limits);
  if (!bytes.ok()) return About(path, bytes.status());
  return bytes;
}

void PrepareGrpc() {
  // gRPC may still be reconnecting when the program ends, and crashes if OpenSSL has cleaned up.
  OPENSSL_init_crypto(OPENSSL_INIT_NO_ATEXIT, nullptr);
  if (std::getenv("GRPC_VERBOSITY") == nullptr) gpr_set_log_function([](gpr_log_func_args*) {});
}

bool ServiceFlags::NamesFile() const {
  std::error_code error;
  return model.find('/') != std::string::npos || model.ends_with(".tmbl") ||
         (connection.address.empty() && std::filesystem::is_regular_file(model, error));
}

absl::StatusOr<std::unique_ptr<Api>> ServiceFlags::Open() {
  const bool remote = !connection.address.empty();
  const bool is_file = NamesFile();
  if (remote && is_file)
    return UsageError(
        "a server cannot use a model file of this machine; store it with `timbrel models push` and "
        "give its name");
  if (is_file) embedded.model_file = std::exchange(model, "");
  model = ToUtf8(model);
  if (!remote) return Service::Create(embedded);
  TIMBREL_ASSIGN_OR_RETURN(connection.token, ReadToken(token_file, "TIMBREL_TOKEN"));
  PrepareGrpc();
  return Connect(connection);
}

absl::StatusOr<std::string> ServiceFlags::FetchModel() {
  TIMBREL_ASSIGN_OR_RETURN(const std::unique_ptr<Api> api, Open());
  v1::PullModelRequest request;
  request.set_model(model);
  TIMBREL_ASSIGN_OR_RETURN(v1::PullModelResponse response, api->PullModel(request));
  return std::move(*response.mutable_file());
}

}  // namespace timbrel
