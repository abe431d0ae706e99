#include "server/transport/http/http_server.h"

#include <gnutls/gnutls.h>
#include <gnutls/x509.h>
#include <microhttpd.h>
#include <netdb.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "api/address.h"
#include "server/transport/http/http_upload.h"
#include "server/transport/http/socket_watch.h"

namespace timbrel {
namespace {

using Steady = std::chrono::steady_clock;

constexpr auto kHttpDeadline = std::chrono::seconds(120);
// All of a request's head must fit, with the copy and the list that the library makes of its
// cookies.
constexpr size_t kBytesPerConnection = 3 << 15;
constexpr size_t kMostConnections = 1024;
constexpr size_t kMostMetricsConnections = 128;
// A refused body is read and dropped, or the caller would see a broken connection in place of the
// reason; but only this far past the limit.
constexpr uint64_t kMostDroppedBytes = uint64_t{256} << 20;

// The ports leave files for gRPC and the models.
size_t MostConnections(HttpApi::Routes routes) {
  rlimit files{};
  getrlimit(RLIMIT_NOFILE, &files);
  return routes == HttpApi::Routes::kMetrics
             ? std::min<size_t>(kMostMetricsConnections, files.rlim_cur / 8)
             : std::min<size_t>(kMostConnections, files.rlim_cur / 3);
}

// Sets the port, if that was 0.
absl::StatusOr<int> ListenOn(Address& address) {
  const addrinfo hints{.ai_flags = AI_PASSIVE, .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  const absl::Cleanup release = [&] {
    if (found != nullptr) freeaddrinfo(found);
  };
  if (getaddrinfo(address.host.empty() ? nullptr : address.host.c_str(),
                  std::to_string(address.port).c_str(), &hints, &found) != 0)
    return absl::UnavailableError(
        absl::StrCat("cannot listen on ", address.ToString(), ": the name is unknown"));
  for (addrinfo* entry = found; entry != nullptr; entry = entry->ai_next) {
    const int listener = socket(entry->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (listener < 0) continue;
    const int on = 1;
    setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on));
    char port[NI_MAXSERV];
    if (bind(listener, entry->ai_addr, entry->ai_addrlen) == 0 &&
        listen(listener, SOMAXCONN) == 0 &&
        getsockname(listener, entry->ai_addr, &entry->ai_addrlen) == 0 &&
        getnameinfo(entry->ai_addr, entry->ai_addrlen, nullptr, 0, port, sizeof(port),
                    NI_NUMERICSERV) == 0 &&
        absl::SimpleAtoi(port, &address.port))
      return listener;
    close(listener);
  }
  return absl::UnavailableError(
      absl::StrCat("cannot listen on ", address.ToString(),
                   ": the port is in use, or the address is not this machine's"));
}

int SocketOf(MHD_Connection* connection) {
  return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
}

// The library asks for a certificate, and leaves the rest to its user.
bool HasTrustedCertificate(MHD_Connection* connection) {
  auto* session = static_cast<gnutls_session_t>(
      MHD_get_connection_info(connection, MHD_CONNECTION_INFO_GNUTLS_SESSION)->tls_session);
  gnutls_typed_vdata_st purpose{
      GNUTLS_DT_KEY_PURPOSE_OID,
      reinterpret_cast<unsigned char*>(const_cast<char*>(GNUTLS_KP_TLS_WWW_CLIENT)), 0};
  unsigned faults = 0;
  return gnutls_certificate_verify_peers(session, &purpose, 1, &faults) == GNUTLS_E_SUCCESS &&
         faults == 0;
}

HttpRequest HeadOfRequest(MHD_Connection* connection, const char* method, const char* path) {
  HttpRequest head{method, path};
  const auto take = [](void* target, MHD_ValueKind kind, const char* key, const char* value) {
    HttpRequest& request = *static_cast<HttpRequest*>(target);
    const char* text = value == nullptr ? "" : value;
    if (kind == MHD_HEADER_KIND) request.headers.emplace(absl::AsciiStrToLower(key), text);
    if (kind == MHD_GET_ARGUMENT_KIND && *key != '\0') request.query.emplace_back(key, text);
    return MHD_YES;
  };
  for (const MHD_ValueKind kind : {MHD_HEADER_KIND, MHD_GET_ARGUMENT_KIND})
    MHD_get_connection_values(connection, kind, take, &head);
  // An absolute target, as proxies send, names the host in place of the header (RFC 9112, 3.2.2).
  for (const absl::string_view scheme : {"http://", "https://"}) {
    if (!absl::StartsWithIgnoreCase(head.path, scheme)) continue;
    const std::pair<std::string, std::string> parts =
        absl::StrSplit(head.path.substr(scheme.size()), absl::MaxSplits('/', 1));
    head.headers["host"] = parts.first;
    head.path = "/" + parts.second;
  }
  return head;
}

// One request, from its head until its reply has gone.
struct Exchange {
  Exchange(BodyBudget& budget, SocketWatch& watch, int watched)
      : sockets(watch), socket(watched), lease(budget) {}

  SocketWatch& sockets;
  int socket;
  BodyBudget::Lease lease;
  HttpRequest request;
  absl::Status received;
  uint64_t dropped = 0;
  bool takes_interim_replies = false;
  bool is_whole = false;
  std::optional<HttpReply> reply;
  std::jthread worker;
};

// Hands the library the next piece of an exchange's reply.
ssize_t CopyReply(void* target, uint64_t offset, char* out, size_t room) {
  const Exchange& exchange = *static_cast<Exchange*>(target);
  if (!exchange.reply) return MHD_CONTENT_READER_END_WITH_ERROR;
  const size_t count = exchange.reply->body.copy(out, room, offset);
  exchange.sockets.Credit(exchange.socket, count);
  return static_cast<ssize_t>(count);
}

MHD_Result QueueReply(MHD_Connection* connection, Exchange& exchange, const HttpReply& reply) {
  constexpr size_t kLargestPiece = 1 << 15;
  exchange.sockets.AwaitCaller(exchange.socket);
  MHD_Response* response = MHD_create_response_from_callback(
      reply.body.size(), std::clamp<size_t>(reply.body.size(), 1, kLargestPiece), CopyReply,
      &exchange, nullptr);
  if (response == nullptr) return MHD_NO;
  for (const auto& [name, value] : reply.headers)
    MHD_add_response_header(response, name.c_str(), value.c_str());
  const MHD_Result result = MHD_queue_response(connection, reply.status, response);
  MHD_destroy_response(response);
  return result;
}

}  // namespace

struct HttpServer::State {
  State(Gateway& gateway, Routes routes, Options chosen, bool loopback)
      : options(std::move(chosen)),
        api(gateway, routes, {loopback, options.allowed_origins, options.allowed_hosts}),
        most_connections(MostConnections(routes)),
        sockets(options.idle_limit_s, most_connections) {}

  absl::Status StartDaemon(int listener);

  // The library calls this for a request's head, for each piece of its body, at its end, and again
  // when a worker has resumed it.
  MHD_Result Step(MHD_Connection* connection, const char* path, const char* method,
                  absl::string_view version, absl::string_view piece, void*& context) {
    if (context == nullptr) return Begin(connection, path, method, version, context);
    Exchange& exchange = *static_cast<Exchange*>(context);
    if (!piece.empty()) return Take(connection, piece, exchange);
    // The library resumes a connection in the state in which it was suspended. Were that still
    // reading, it would take a caller's half-close for an abort. It calls again once it has
    // stopped.
    if (!std::exchange(exchange.is_whole, true)) return MHD_YES;
    if (exchange.worker.joinable()) exchange.worker.join();
    return exchange.reply ? QueueReply(connection, exchange, *exchange.reply)
                          : Dispatch(connection, exchange);
  }

  MHD_Result Begin(MHD_Connection* connection, const char* path, const char* method,
                   absl::string_view version, void*& context) {
    if (!options.tls.client_ca.empty() && !HasTrustedCertificate(connection)) return MHD_NO;
    auto* exchange = new Exchange(api.gateway().bodies(), sockets, SocketOf(connection));
    context = exchange;
    exchange->takes_interim_replies = version == MHD_HTTP_VERSION_1_1 && pem.certificate.empty();
    Count(exchanges, 1);
    exchange->request = HeadOfRequest(connection, method, path);
    exchange->reply = api.AnswerAtOnce(exchange->request);
    sockets.AwaitCaller(SocketOf(connection));
    uint64_t announced = 0;
    const bool too_long =
        absl::SimpleAtoi(exchange->request.Header("content-length"), &announced) &&
        announced > MostDropped();
    const bool caller_waits =
        absl::EqualsIgnoreCase(exchange->request.Header("expect"), "100-continue");
    return exchange->reply && (caller_waits || too_long)
               ? QueueReply(connection, *exchange, *exchange->reply)
               : MHD_YES;
  }

  MHD_Result Take(MHD_Connection* connection, absl::string_view piece, Exchange& exchange) {
    sockets.Credit(SocketOf(connection), piece.size());
    if (exchange.reply || !exchange.received.ok())
      return (exchange.dropped += piece.size()) <= MostDropped() ? MHD_YES : MHD_NO;
    exchange.received = api.Receive(piece, exchange.request, exchange.lease);
    return MHD_YES;
  }

  MHD_Result Dispatch(MHD_Connection* connection, Exchange& exchange) {
    {
      const std::lock_guard lock(mutex);
      if (stopping) return MHD_NO;
      ++workers;
    }
    sockets.Excuse(exchange.socket);
    exchange.request.interrupt = InterruptFor(exchange.socket, exchange.takes_interim_replies);
    MHD_suspend_connection(connection);
    exchange.worker = std::jthread([this, connection, &exchange] {
      exchange.reply = api.Answer(std::move(exchange.request), exchange.received, exchange.lease);
      MHD_resume_connection(connection);
      Count(workers, -1);
    });
    return MHD_YES;
  }

  Interrupt InterruptFor(int socket, bool takes_interim_replies) const {
    constexpr auto kPollEvery = std::chrono::milliseconds(20);
    return [this, kPollEvery, caller = CallerWatch(socket, takes_interim_replies),
            deadline = Steady::now() + kHttpDeadline, next = Steady::now() + kPollEvery]() mutable {
      const auto now = Steady::now();
      if (stopping) return absl::UnavailableError("the server is shutting down");
      if (now > deadline) return absl::DeadlineExceededError("the work took more than 120 s");
      if (now < next) return absl::OkStatus();
      if (caller.HasGone()) return absl::CancelledError("the caller has gone");
      next = now + kPollEvery;
      return absl::OkStatus();
    };
  }

  void End(MHD_Connection* connection, void*& context) {
    sockets.AwaitCaller(SocketOf(connection));
    if (context == nullptr) return;
    delete static_cast<Exchange*>(std::exchange(context, nullptr));
    Count(exchanges, -1);
  }

  uint64_t MostDropped() const {
    return LargestBodyBytes(api.gateway().service().limits()) + kMostDroppedBytes;
  }

  void Count(int& counter, int change) {
    const std::lock_guard lock(mutex);
    counter += change;
    changed.notify_all();
  }

  Options options;
  HttpApi api;
  size_t most_connections;
  SocketWatch sockets;
  ServerTls pem;  // The files' contents.
  MHD_Daemon* daemon = nullptr;
  int quiet_listener = -1;
  std::optional<Steady::time_point> drain_end;
  std::mutex mutex;
  std::condition_variable changed;
  int exchanges = 0;
  int workers = 0;
  std::atomic<bool> stopping = false;
};

absl::Status HttpServer::State::StartDaemon(int listener) {
  const MHD_AccessHandlerCallback step =
      [](void* self, MHD_Connection* connection, const char* path, const char* method,
         const char* version, const char* data, size_t* size, void** context) {
        return static_cast<State*>(self)->Step(connection, path, method, version,
                                               {data, std::exchange(*size, 0)}, *context);
      };
  const MHD_RequestCompletedCallback end = [](void* self, MHD_Connection* connection,
                                              void** context, MHD_RequestTerminationCode) {
    static_cast<State*>(self)->End(connection, *context);
  };
  const MHD_NotifyConnectionCallback notify = [](void* self, MHD_Connection* connection, void**,
                                                 MHD_ConnectionNotificationCode event) {
    SocketWatch& watch = static_cast<State*>(self)->sockets;
    event == MHD_CONNECTION_NOTIFY_STARTED ? watch.Add(SocketOf(connection))
                                           : watch.Remove(SocketOf(connection));
  };
  // The watch makes room first, so the library's own limit is only met by a burst.
  constexpr size_t kBurst = 32;
  std::vector<MHD_OptionItem> settings = {
      {MHD_OPTION_LISTEN_SOCKET, listener, nullptr},
      {MHD_OPTION_CONNECTION_MEMORY_LIMIT, kBytesPerConnection, nullptr},
      {MHD_OPTION_CONNECTION_LIMIT, static_cast<intptr_t>(most_connections + kBurst), nullptr},
      {MHD_OPTION_CONNECTION_TIMEOUT, static_cast<intptr_t>(options.idle_limit_s) + 1, nullptr},
      {MHD_OPTION_NOTIFY_COMPLETED, reinterpret_cast<intptr_t>(end), this},
      {MHD_OPTION_NOTIFY_CONNECTION, reinterpret_cast<intptr_t>(notify), this}};
  unsigned flags = MHD_USE_POLL_INTERNAL_THREAD | MHD_ALLOW_SUSPEND_RESUME;
  if (!pem.certificate.empty()) {
    flags |= MHD_USE_TLS;
    settings.push_back({MHD_OPTION_HTTPS_MEM_CERT, 0, pem.certificate.data()});
    settings.push_back({MHD_OPTION_HTTPS_MEM_KEY, 0, pem.key.data()});
    settings.push_back(
        {MHD_OPTION_HTTPS_PRIORITIES, 0, const_cast<char*>("NORMAL:-VERS-TLS1.0:-VERS-TLS1.1")});
    if (!pem.client_ca.empty())
      settings.push_back({MHD_OPTION_HTTPS_MEM_TRUST, 0, pem.client_ca.data()});
  }
  settings.push_back({MHD_OPTION_END, 0, nullptr});
  daemon = MHD_start_daemon(flags, 0, nullptr, nullptr, step, this, MHD_OPTION_ARRAY,
                            settings.data(), MHD_OPTION_END);
  if (daemon != nullptr) return absl::OkStatus();
  return pem.certificate.empty()
             ? absl::InternalError("cannot start to serve HTTP")
             : absl::InvalidArgumentError("cannot use the TLS certificate and key for HTTP");
}

HttpServer::HttpServer(std::unique_ptr<State> state) : state_(std::move(state)) {}

absl::StatusOr<std::unique_ptr<HttpServer>> HttpServer::Start(Gateway& gateway, Routes routes,
                                                              const std::string& address,
                                                              const ServerTls& tls) {
  return StartWith(gateway, routes, {.address = address, .tls = tls});
}

absl::StatusOr<std::unique_ptr<HttpServer>> HttpServer::StartWith(Gateway& gateway, Routes routes,
                                                                  const Options& options) {
  TIMBREL_ASSIGN_OR_RETURN(Address bound, Address::Parse(options.address));
  if (options.tls.certificate.empty() && !options.tls.client_ca.empty())
    return absl::InvalidArgumentError("TLS needs both --tls-cert and --tls-key");
  auto state = std::make_unique<State>(gateway, routes, options, bound.IsLoopback());
  TIMBREL_ASSIGN_OR_RETURN(state->pem.certificate, ReadSecretFile(options.tls.certificate));
  TIMBREL_ASSIGN_OR_RETURN(state->pem.key, ReadSecretFile(options.tls.key));
  TIMBREL_ASSIGN_OR_RETURN(state->pem.client_ca, ReadSecretFile(options.tls.client_ca));
  if (state->pem.certificate.empty() != options.tls.certificate.empty())
    return absl::InvalidArgumentError("the TLS certificate's file is empty");
  TIMBREL_ASSIGN_OR_RETURN(const int listener, ListenOn(bound));
  state->options.address = bound.ToString();
  TIMBREL_RETURN_IF_ERROR(state->StartDaemon(listener));
  return std::unique_ptr<HttpServer>(new HttpServer(std::move(state)));
}

void HttpServer::BeginDrain() {
  if (state_->drain_end) return;
  state_->drain_end = Steady::now() + std::chrono::milliseconds(
                                          static_cast<int64_t>(1000 * state_->options.drain_s));
  // The daemon's thread may still look at the socket, so it is only closed at the end.
  state_->quiet_listener = MHD_quiesce_daemon(state_->daemon);
  shutdown(state_->quiet_listener, SHUT_RDWR);
}

HttpServer::~HttpServer() {
  BeginDrain();
  {
    std::unique_lock lock(state_->mutex);
    state_->changed.wait_until(lock, state_->drain_end.value_or(Steady::now()),
                               [&] { return state_->exchanges == 0; });
    state_->stopping = true;
    state_->changed.wait(lock, [&] { return state_->workers == 0; });
  }
  MHD_stop_daemon(state_->daemon);
  close(state_->quiet_listener);
}

const std::string& HttpServer::address() const { return state_->options.address; }

}  // namespace timbrel
