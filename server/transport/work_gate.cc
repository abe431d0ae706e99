#include "server/transport/work_gate.h"

#include "absl/cleanup/cleanup.h"
#include "base/status_macros.h"
#include "server/transport/body_budget.h"

namespace timbrel {

WorkGate::WorkGate(const Options& options) : options_(options) {
  for (int i = 0; i < options.workers; ++i)
    helpers_.emplace_back([this](const std::stop_token& stop) { WorkOffQueue(stop); });
}

absl::Status WorkGate::Job::Run() const {
  if (interrupt) TIMBREL_RETURN_IF_ERROR(interrupt());
  return work();
}

absl::Status WorkGate::Submit(std::optional<int64_t> request_bytes, const Interrupt& interrupt,
                              absl::FunctionRef<absl::Status()> work) {
  Job job{interrupt, work, request_bytes.value_or(0)};
  std::unique_lock lock(mutex_);
  if (working_ < options_.workers) {
    ++working_;
    lock.unlock();
    const absl::Cleanup leave = [this] { Leave(); };
    return job.Run();
  }
  if (request_bytes && (std::ssize(queue_) - passed_places_ >= options_.queue ||
                        (!queue_.empty() && queued_bytes_ + job.bytes > options_.queue_bytes)))
    return ServerIsBusy();
  return Await(job, lock);
}

absl::Status WorkGate::Await(Job& job, std::unique_lock<std::mutex>& lock) {
  constexpr auto kInterruptPeriod = std::chrono::milliseconds(50);
  const auto place = queue_.insert(queue_.end(), &job);
  queued_bytes_ += job.bytes;
  while (!job.wake.wait_for(lock, kInterruptPeriod, [&] { return job.outcome.has_value(); })) {
    if (job.taken || !job.interrupt) continue;
    if (absl::Status status = job.interrupt(); !status.ok()) {
      queue_.erase(place);
      queued_bytes_ -= job.bytes;
      return status;
    }
  }
  if (job.thrown) std::rethrow_exception(job.thrown);
  return *std::move(job.outcome);
}

void WorkGate::Leave() {
  const std::lock_guard lock(mutex_);
  if (queue_.empty()) {
    --working_;
    return;
  }
  ++passed_places_;
  place_passed_.notify_one();
}

void WorkGate::WorkOffQueue(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  while (place_passed_.wait(lock, stop, [&] { return passed_places_ > 0; })) {
    --passed_places_;
    while (!queue_.empty()) {
      Job& job = *queue_.front();
      queue_.pop_front();
      queued_bytes_ -= job.bytes;
      job.taken = true;
      lock.unlock();
      absl::Status outcome;
      try {
        outcome = job.Run();
      } catch (...) {
        job.thrown = std::current_exception();
      }
      lock.lock();
      job.outcome = std::move(outcome);
      job.wake.notify_one();
    }
    --working_;
  }
}

absl::Status WorkGate::Run(int64_t request_bytes, const Interrupt& interrupt,
                           absl::FunctionRef<absl::Status()> work) {
  return Submit(request_bytes, interrupt, work);
}

absl::Status WorkGate::Continue(const Interrupt& interrupt,
                                absl::FunctionRef<absl::Status()> work) {
  return Submit(std::nullopt, interrupt, work);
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
