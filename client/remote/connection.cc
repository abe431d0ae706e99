#include "client/remote/connection.h"

#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/grpcpp.h>
#include <netdb.h>

#include <algorithm>
#include <cstdlib>
#include <map>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "api/address.h"
#include "api/credentials.h"
#include "api/grpc_status.h"
#include "base/status_macros.h"

namespace timbrel {
namespace {

// It ends between two of gRPC's lookups, which come every two seconds and use OpenSSL. A program
// that then exits would crash one that was under way.
constexpr auto kConnectTime = std::chrono::seconds(3);

// Calls that change models are not retried: the first try may have worked.
constexpr char kRetryConfig[] = R"({"loadBalancingConfig": [{"round_robin": {}}], "methodConfig": [{
  "name": [{"service": "timbrel.v1.ClassifierService"}, {"service": "timbrel.v1.FeatureService"},
           {"service": "timbrel.v1.TranscriptionService", "method": "Transcribe"},
           {"service": "timbrel.v1.ModelService", "method": "GetModel"},
           {"service": "timbrel.v1.ModelService", "method": "ListModels"},
           {"service": "timbrel.v1.ModelService", "method": "PullModel"}],
  "retryPolicy": {"maxAttempts": 4, "initialBackoff": "0.02s", "maxBackoff": "1s", "backoffMultiplier": 2,
                  "retryableStatusCodes": ["UNAVAILABLE"]}}]})";
constexpr char kPlainConfig[] = R"({"loadBalancingConfig": [{"round_robin": {}}]})";

bool UsesTls(const ConnectionOptions& options) {
  return options.tls || !(options.tls_ca_file + options.tls_certificate_file +
                          options.tls_key_file + options.tls_server_name)
                             .empty();
}

std::vector<std::string> SplitAddresses(absl::string_view list) {
  // A socket's path may have spaces.
  return absl::StrSplit(list, absl::ByAnyChar(IsSocketFile(list) ? "," : ", "), absl::SkipEmpty());
}

// The address's numeric hosts in IPv4, or else in IPv6.
std::vector<Address> Resolve(const Address& address) {
  std::vector<Address> numeric;
  for (const int family : {AF_INET, AF_INET6}) {
    const addrinfo hints{.ai_family = family, .ai_socktype = SOCK_STREAM};
    addrinfo* found = nullptr;
    if (!numeric.empty() || getaddrinfo(address.host.c_str(), nullptr, &hints, &found) != 0)
      continue;
    for (const addrinfo* entry = found; entry != nullptr; entry = entry->ai_next) {
      char host[NI_MAXHOST];
      if (getnameinfo(entry->ai_addr, entry->ai_addrlen, host, sizeof(host), nullptr, 0,
                      NI_NUMERICHOST) == 0)
        numeric.push_back({host, address.port});
    }
    freeaddrinfo(found);
  }
  return numeric;
}

// gRPC resolves one name itself, again and again, but takes a list only as numbers of one family.
// It reaches an IPv4 address in its IPv6 form even on a machine without IPv6.
absl::StatusOr<std::string> TargetOf(const std::vector<std::string>& list) {
  // Alone, any of gRPC's own forms will do, such as unix:PATH.
  if (list.size() == 1 && absl::StrContains(list[0], ':')) return list[0];
  std::vector<std::string> numbers;
  for (const std::string& text : list) {
    TIMBREL_ASSIGN_OR_RETURN(const Address named, Address::Parse(text));
    for (Address& address : Resolve(named)) {
      if (!absl::StrContains(address.host, ':')) address.host.insert(0, "::ffff:");
      numbers.push_back(address.ToString());
    }
  }
  if (numbers.empty()) return absl::UnavailableError("cannot find any of the servers' names");
  return "ipv6:" + absl::StrJoin(numbers, ",");
}

// A proxy would take this machine's addresses for its own, and cannot take a list.
bool MayUseProxy(const std::vector<std::string>& addresses) {
  if (addresses.size() > 1) return false;
  absl::string_view text = addresses[0];
  for (const char* scheme : {"dns:///", "dns:", "ipv4:", "ipv6:"})
    absl::ConsumePrefix(&text, scheme);
  const Address address = Address::Parse(text).value_or(Address());
  return !address.IsLoopback() && address.host != "0.0.0.0" && address.host != "::";
}

// A server that has frozen, or a network that has gone, ends its streams within the timeout.
void AskForSignsOfLife(double timeout_s, grpc::ChannelArguments& arguments) {
  const int half_ms = static_cast<int>(std::clamp(500 * timeout_s, 1000.0, 30000.0));
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, half_ms);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, half_ms);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
}

absl::StatusOr<std::shared_ptr<grpc::ChannelCredentials>> MakeChannelCredentials(
    const ConnectionOptions& options) {
  if (!UsesTls(options)) return grpc::InsecureChannelCredentials();
  if (options.tls_certificate_file.empty() != options.tls_key_file.empty())
    return absl::InvalidArgumentError("a client certificate needs both --tls-cert and --tls-key");
  grpc::SslCredentialsOptions tls;
  TIMBREL_ASSIGN_OR_RETURN(tls.pem_root_certs, ReadSecretFile(options.tls_ca_file));
  TIMBREL_ASSIGN_OR_RETURN(tls.pem_cert_chain, ReadSecretFile(options.tls_certificate_file));
  TIMBREL_ASSIGN_OR_RETURN(tls.pem_private_key, ReadSecretFile(options.tls_key_file));
  return grpc::SslCredentials(tls);
}

absl::StatusOr<std::shared_ptr<grpc::Channel>> MakeChannel(
    const std::vector<std::string>& addresses, const ConnectionOptions& options) {
  TIMBREL_ASSIGN_OR_RETURN(const std::string target, TargetOf(addresses));
  TIMBREL_ASSIGN_OR_RETURN(const auto credentials, MakeChannelCredentials(options));
  grpc::ChannelArguments arguments;
  arguments.SetServiceConfigJSON(options.retry ? kRetryConfig : kPlainConfig);
  arguments.SetMaxReceiveMessageSize(1 << 29);
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 200);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 1000);
  arguments.SetInt(GRPC_ARG_DNS_MIN_TIME_BETWEEN_RESOLUTIONS_MS, 2000);
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, MayUseProxy(addresses) ? 1 : 0);
  AskForSignsOfLife(options.timeout_s, arguments);
  if (UsesTls(options) && (addresses.size() > 1 || !options.tls_server_name.empty())) {
    arguments.SetSslTargetNameOverride(options.tls_server_name.empty()
                                           ? Address::Parse(addresses[0])->host
                                           : options.tls_server_name);
  }
  return grpc::CreateCustomChannel(target, credentials, arguments);
}

// A server may be a moment from listening, so a refusal is final only without retries.
absl::Status AwaitAnyChannel(const std::vector<std::shared_ptr<grpc::Channel>>& channels,
                             const ConnectionOptions& options) {
  constexpr auto kGlance = std::chrono::milliseconds(20);
  const auto deadline = std::chrono::system_clock::now() + kConnectTime;
  for (bool trying = true; trying && std::chrono::system_clock::now() < deadline;) {
    trying = options.retry;
    for (const auto& channel : channels) channel->GetState(true);
    for (const auto& channel : channels) {
      if (channel->WaitForConnected(std::chrono::system_clock::now() + kGlance))
        return absl::OkStatus();
      trying = trying || channel->GetState(false) != GRPC_CHANNEL_TRANSIENT_FAILURE;
    }
  }
  return Unreachable(options);
}

}  // namespace

absl::Status Unreachable(const ConnectionOptions& options) {
  return absl::UnavailableError(absl::StrCat(
      "cannot reach a server at ", options.address, "; check that it is running",
      UsesTls(options) ? ", and the TLS certificates and name" : ", and whether it needs --tls"));
}

absl::StatusOr<std::shared_ptr<grpc::Channel>> OpenChannel(const ConnectionOptions& options) {
  TIMBREL_ASSIGN_OR_RETURN(auto channel, MakeChannel(SplitAddresses(options.address), options));
  TIMBREL_RETURN_IF_ERROR(AwaitAnyChannel({channel}, options));
  return channel;
}

absl::StatusOr<std::vector<std::shared_ptr<grpc::Channel>>> OpenChannels(
    const ConnectionOptions& options) {
  std::map<std::string, std::vector<std::string>> by_name;
  const bool apart = UsesTls(options) && options.tls_server_name.empty();
  for (const std::string& address : SplitAddresses(options.address))
    by_name[apart ? Address::Parse(address).value_or(Address()).host : ""].push_back(address);
  if (by_name.empty())
    return absl::InvalidArgumentError("the server's address is empty; give HOST:PORT");
  std::vector<std::shared_ptr<grpc::Channel>> channels;
  for (const auto& [name, addresses] : by_name) {
    TIMBREL_ASSIGN_OR_RETURN(channels.emplace_back(), MakeChannel(addresses, options));
  }
  TIMBREL_RETURN_IF_ERROR(AwaitAnyChannel(channels, options));
  return channels;
}

absl::StatusOr<std::string> CallWithBytes(const ConnectionOptions& options,
                                          const std::string& method, const std::string& request) {
  TIMBREL_ASSIGN_OR_RETURN(const auto channels, OpenChannels(options));
  const auto channel = std::ranges::max(
      channels, {}, [](const auto& each) { return each->GetState(false) == GRPC_CHANNEL_READY; });
  grpc::ClientContext context;
  context.set_deadline(std::chrono::system_clock::now() + kConnectTime);
  const grpc::Slice sent(request);
  grpc::ByteBuffer reply;
  grpc::CompletionQueue queue;
  grpc::Status status;
  const auto call = grpc::GenericStub(channel).PrepareUnaryCall(&context, method,
                                                                grpc::ByteBuffer(&sent, 1), &queue);
  call->StartCall();
  call->Finish(&reply, &status, &status);
  void* tag = nullptr;
  bool ok = false;
  queue.Next(&tag, &ok);
  TIMBREL_RETURN_IF_ERROR(FromGrpc(status));
  grpc::Slice bytes;
  TIMBREL_RETURN_IF_ERROR(FromGrpc(reply.DumpToSingleSlice(&bytes)));
  return std::string(bytes.begin(), bytes.end());
}

absl::Status CheckHealth(const ConnectionOptions& options) {
  // The request may be empty, and SERVING is two bytes.
  TIMBREL_ASSIGN_OR_RETURN(const std::string reply,
                           CallWithBytes(options, "/grpc.health.v1.Health/Check", ""));
  if (reply == "\x08\x01") return absl::OkStatus();
  return absl::UnavailableError(absl::StrCat("the server at ", options.address, " is not serving"));
}

}  // namespace timbrel
