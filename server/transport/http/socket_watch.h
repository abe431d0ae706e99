#ifndef TIMBREL_SERVER_TRANSPORT_HTTP_SOCKET_WATCH_H_
#define TIMBREL_SERVER_TRANSPORT_HTTP_SOCKET_WATCH_H_

#include <chrono>
#include <condition_variable>
#include <map>
#include <mutex>
#include <thread>

namespace timbrel {

// Closes the connections of callers that stall. A library's own timeout starts again with every
// byte, so a trickle would hold a connection for ever. Thread-safe.
class SocketWatch {
 public:
  // A caller has `patience_s` for the head of each request. With more than `most` connections, the
  // one that is nearest its deadline makes room.
  SocketWatch(double patience_s, size_t most);

  // A socket must be removed before it is closed.
  void Add(int socket);
  void Remove(int socket);

  // It is the caller's turn, from now.
  void AwaitCaller(int socket);
  // Each kilobyte that it sends or takes earns it another second, up to the patience.
  void Credit(int socket, size_t bytes);
  // It is the server's turn.
  void Excuse(int socket);

 private:
  using Clock = std::chrono::steady_clock;

  void SetDeadline(int socket, Clock::time_point deadline);

  const Clock::duration patience_;
  const size_t most_;
  std::mutex mutex_;
  std::condition_variable_any wake_;
  std::map<int, Clock::time_point> deadlines_;
  std::jthread watcher_;
};

// Tells whether the caller of one request has gone. One that has only closed its sending side still
// waits for the reply, and looks the same until something is sent to it.
class CallerWatch {
 public:
  CallerWatch(int socket, bool takes_interim_replies)
      : socket_(socket), takes_interim_replies_(takes_interim_replies) {}

  // Once the work has lasted a second, such a caller is sent "100 Continue", which HTTP/1.1's
  // clients pass over and a closed socket answers with a reset. If it takes none, it counts as gone
  // then.
  bool HasGone();

 private:
  int socket_;
  bool takes_interim_replies_;
  bool asked_ = false;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace timbrel

#endif  // TIMBREL_SERVER_TRANSPORT_HTTP_SOCKET_WATCH_H_
