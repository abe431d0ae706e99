#include "server/transport/grpc/stream_watch.h"

namespace timbrel {

StreamWatch::StreamWatch(double idle_limit_s, size_t most_waits)
    : most_waits_(most_waits),
      watcher_(
          [this, limit = std::chrono::duration<double>(idle_limit_s)](const std::stop_token& stop) {
            std::unique_lock lock(mutex_);
            while (!wake_.wait_for(lock, stop, limit / 10, [&] { return stop.stop_requested(); })) {
              for (const Wait& wait : waits_) {
                if (std::chrono::steady_clock::now() - wait.since > limit)
                  wait.cancel(Cause::kIdle);
              }
            }
          }) {}

bool StreamWatch::Await(absl::FunctionRef<bool()> transfer, std::function<void()> cancel,
                        bool ends_on_drain) {
  return Watch(
      transfer, [cancel = std::move(cancel)](Cause) { cancel(); }, ends_on_drain);
}

bool StreamWatch::Watch(absl::FunctionRef<bool()> transfer, std::function<void(Cause)> cancel,
                        bool ends_on_drain) {
  std::unique_lock lock(mutex_);
  if (ends_on_drain && draining_) return false;
  const auto place = waits_.insert(
      waits_.end(), {std::chrono::steady_clock::now(), std::move(cancel), ends_on_drain});
  if (waits_.size() > most_waits_) {
    waits_.front().evicted = true;
    waits_.front().cancel(Cause::kCrowded);
    evicted_.splice(evicted_.end(), waits_, waits_.begin());
  }
  lock.unlock();
  const bool done = transfer();
  lock.lock();
  (place->evicted ? evicted_ : waits_).erase(place);
  return done;
}

void StreamWatch::Drain() {
  const std::lock_guard lock(mutex_);
  draining_ = true;
  for (const Wait& wait : waits_) {
    if (wait.ends_on_drain) wait.cancel(Cause::kDraining);
  }
}

}  // namespace timbrel
