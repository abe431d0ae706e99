#include "server/transport/http/socket_watch.h"

#include <poll.h>
#include <sys/socket.h>

#include <algorithm>
#include <string_view>

namespace timbrel {

SocketWatch::SocketWatch(double patience_s, size_t most)
    : patience_(
          std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(patience_s))),
      most_(most),
      watcher_([this](const std::stop_token& stop) {
        std::unique_lock lock(mutex_);
        while (!wake_.wait_for(lock, stop, patience_ / 10, [&] { return stop.stop_requested(); })) {
          std::erase_if(deadlines_, [now = Clock::now()](const auto& entry) {
            if (entry.second < now) shutdown(entry.first, SHUT_RDWR);
            return entry.second < now;
          });
        }
      }) {}

void SocketWatch::Add(int socket) {
  const std::lock_guard lock(mutex_);
  if (deadlines_.size() >= most_) {
    const auto nearest =
        std::ranges::min_element(deadlines_, {}, [](const auto& entry) { return entry.second; });
    shutdown(nearest->first, SHUT_RDWR);
    deadlines_.erase(nearest);
  }
  deadlines_[socket] = Clock::now() + patience_;
}

void SocketWatch::Remove(int socket) {
  const std::lock_guard lock(mutex_);
  deadlines_.erase(socket);
}

void SocketWatch::SetDeadline(int socket, Clock::time_point deadline) {
  const std::lock_guard lock(mutex_);
  if (const auto found = deadlines_.find(socket); found != deadlines_.end())
    found->second = deadline;
}

void SocketWatch::AwaitCaller(int socket) { SetDeadline(socket, Clock::now() + patience_); }

void SocketWatch::Excuse(int socket) { SetDeadline(socket, Clock::time_point::max()); }

void SocketWatch::Credit(int socket, size_t bytes) {
  const std::lock_guard lock(mutex_);
  if (const auto found = deadlines_.find(socket); found != deadlines_.end())
    found->second =
        std::min(found->second + std::chrono::milliseconds(bytes), Clock::now() + patience_);
}

bool CallerWatch::HasGone() {
  constexpr auto kPatience = std::chrono::seconds(1);
  constexpr std::string_view kInterimReply = "HTTP/1.1 100 Continue\r\n\r\n";
  pollfd caller{.fd = socket_, .events = POLLRDHUP};
  if (poll(&caller, 1, 0) <= 0) return false;
  if ((caller.revents & (POLLERR | POLLHUP)) != 0) return true;
  if (asked_ || std::chrono::steady_clock::now() < start_ + kPatience) return false;
  asked_ = takes_interim_replies_;
  return !asked_ || send(socket_, kInterimReply.data(), kInterimReply.size(), MSG_NOSIGNAL) !=
                        std::ssize(kInterimReply);
}

}  // namespace timbrel
