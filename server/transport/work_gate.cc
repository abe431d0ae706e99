#include "server/transport/work_gate.h"

#include "absl/cleanup/cleanup.h"
#include "base/status_macros.h"
#include "server/transport/body_budget.h"

namespace timbrel {

absl::Status WorkGate::Enter(std::optional<int64_t> request_bytes, const Interrupt& interrupt) {
  const int64_t bytes = request_bytes.value_or(0);
  std::unique_lock lock(mutex_);
  if (working_ < options_.workers) {
    ++working_;
    return absl::OkStatus();
  }
  if (request_bytes && (std::ssize(queue_) >= options_.queue ||
                        (!queue_.empty() && queued_bytes_ + bytes > options_.queue_bytes)))
    return ServerIsBusy();
  Waiter waiter;
  const auto place = queue_.insert(queue_.end(), &waiter);
  queued_bytes_ += bytes;
  absl::Status status;
  while (status.ok() && !waiter.wake.wait_for(lock, std::chrono::milliseconds(50),
                                              [&] { return waiter.admitted; })) {
    if (interrupt) status = interrupt();
  }
  queued_bytes_ -= bytes;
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
  return Work(interrupt, work);
}

absl::Status WorkGate::Continue(const Interrupt& interrupt,
                                absl::FunctionRef<absl::Status()> work) {
  TIMBREL_RETURN_IF_ERROR(Enter(std::nullopt, interrupt));
  return Work(interrupt, work);
}

absl::Status WorkGate::Work(const Interrupt& interrupt, absl::FunctionRef<absl::Status()> work) {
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
