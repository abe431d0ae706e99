#include "server/transport/work_gate.h"

#include "absl/cleanup/cleanup.h"
#include "base/status_macros.h"

namespace timbrel {

absl::Status WorkGate::Enter(int64_t request_bytes, const Interrupt& interrupt) {
  std::unique_lock lock(mutex_);
  if (working_ < options_.workers) {
    ++working_;
    return absl::OkStatus();
  }
  if (std::ssize(queue_) >= options_.queue ||
      (!queue_.empty() && queued_bytes_ + request_bytes > options_.queue_bytes)) {
    return absl::ResourceExhaustedError("the server is busy; try again shortly");
  }
  Waiter waiter;
  const auto place = queue_.insert(queue_.end(), &waiter);
  queued_bytes_ += request_bytes;
  absl::Status status;
  while (status.ok() && !waiter.wake.wait_for(lock, std::chrono::milliseconds(50),
                                              [&] { return waiter.admitted; })) {
    if (interrupt) status = interrupt();
  }
  queued_bytes_ -= request_bytes;
  if (!waiter.admitted) queue_.erase(place);
  return status;
}

void WorkGate::Leave() {
  const std::lock_guard lock(mutex_);
  if (queue_.empty()) {
    --working_;
    return;
  }
  // The place passes straight to the first waiter, so that no newcomer overtakes it.
  queue_.front()->admitted = true;
  queue_.front()->wake.notify_one();
  queue_.pop_front();
}

absl::Status WorkGate::Run(int64_t request_bytes, const Interrupt& interrupt,
                           absl::FunctionRef<absl::Status()> work) {
  TIMBREL_RETURN_IF_ERROR(Enter(request_bytes, interrupt));
  const absl::Cleanup leave = [this] { Leave(); };
  if (interrupt) TIMBREL_RETURN_IF_ERROR(interrupt());
  return work();
}

int WorkGate::working() const {
  const std::lock_guard lock(mutex_);
  return working_;
}

int WorkGate::waiting() const {
  const std::lock_guard lock(mutex_);
  return static_cast<int>(queue_.size());
}

}  // namespace timbrel
