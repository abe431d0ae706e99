#include "server/transport/work_gate.h"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>

#include "absl/cleanup/cleanup.h"
#include "audio/length_watch.h"
#include "base/status_macros.h"
#include "server/transport/body_budget.h"

namespace timbrel {
namespace {

// Parsing a large request is work too, whatever audio it holds.
size_t LaneOf(int64_t request_bytes, double seconds) {
  constexpr int64_t kLargestShortBytes = 8 << 20;
  constexpr int64_t kLargestMiddlingBytes = 48 << 20;
  if (seconds > WorkGate::kLongestMiddlingS || request_bytes > kLargestMiddlingBytes) return 2;
  return seconds > WorkGate::kLongestShortS || request_bytes > kLargestShortBytes ? 1 : 0;
}

}  // namespace

WorkGate::WorkGate(const Options& options) : options_(options) {
  for (Lane& lane : lanes_) {
    for (int i = 0; i < options.workers; ++i)
      helpers_.emplace_back(
          [this, &lane](const std::stop_token& stop) { WorkOffQueue(lane, stop); });
  }
}

absl::Status WorkGate::Job::Run() const {
  if (interrupt) TIMBREL_RETURN_IF_ERROR(interrupt());
  return work();
}

absl::Status WorkGate::Submit(Demand demand, const Interrupt& interrupt,
                              absl::FunctionRef<absl::Status()> work) {
  const auto fitting_lane = [&] { return LaneOf(demand.request_bytes, demand.seconds); };
  while (true) {
    const size_t lane = fitting_lane();
    const auto check_length = [&](double seconds) {
      if (demand.repeatable) demand.seconds = std::max(demand.seconds, seconds);
      return fitting_lane() == lane ? absl::OkStatus()
                                    : absl::AbortedError("the clip is too long for its lane");
    };
    const auto watched_work = [&] {
      const LengthWatch watch(check_length);
      return work();
    };
    Job job{interrupt, watched_work, demand.request_bytes};
    absl::Status outcome = RunInLane(lanes_[lane], demand, job);
    if (fitting_lane() == lane) return outcome;
  }
}

bool WorkGate::HasRoom(const Lane& lane, int64_t bytes) const {
  // Longer work leaves this part of the queue to short work.
  constexpr int kPartKeptForShort = 4;
  const int most_calls = options_.workers + options_.queue;
  const int longer_calls = lanes_[1].calls() + lanes_[2].calls();
  return lanes_[0].calls() + longer_calls < most_calls &&
         (&lane == lanes_.data() ||
          longer_calls < most_calls - options_.queue / kPartKeptForShort) &&
         (lane.queue.empty() || lane.queued_bytes + bytes <= options_.queue_bytes);
}

absl::Status WorkGate::RunInLane(Lane& lane, const Demand& demand, Job& job) {
  std::unique_lock lock(mutex_);
  if (!demand.under_way && !HasRoom(lane, job.bytes)) return ServerIsBusy();
  if (lane.working == options_.workers) return Await(lane, job, lock);
  ++lane.working;
  // A thread cannot win its priority back, so long work is left to the helpers.
  if (&lane == &lanes_.back()) {
    ++lane.passed_places;
    lane.place_passed.notify_one();
    return Await(lane, job, lock);
  }
  lock.unlock();
  const absl::Cleanup leave = [&] { Leave(lane); };
  return job.Run();
}

absl::Status WorkGate::Await(Lane& lane, Job& job, std::unique_lock<std::mutex>& lock) {
  constexpr auto kInterruptPeriod = std::chrono::milliseconds(50);
  const auto place = lane.queue.insert(lane.queue.end(), &job);
  lane.queued_bytes += job.bytes;
  while (!job.wake.wait_for(lock, kInterruptPeriod, [&] { return job.outcome.has_value(); })) {
    if (job.taken || !job.interrupt) continue;
    if (absl::Status status = job.interrupt(); !status.ok()) {
      lane.queue.erase(place);
      lane.queued_bytes -= job.bytes;
      return status;
    }
  }
  if (job.thrown) std::rethrow_exception(job.thrown);
  return *std::move(job.outcome);
}

void WorkGate::Leave(Lane& lane) {
  const std::lock_guard lock(mutex_);
  if (lane.queue.empty()) {
    --lane.working;
    return;
  }
  ++lane.passed_places;
  lane.place_passed.notify_one();
}

void WorkGate::WorkOffQueue(Lane& lane, const std::stop_token& stop) {
  // Where the cores are too few for all lanes, long work then gets about a tenth of one.
  constexpr int kNicenessOfLongWork = 10;
  if (&lane == &lanes_.back())
    setpriority(PRIO_PROCESS, gettid(), getpriority(PRIO_PROCESS, gettid()) + kNicenessOfLongWork);
  std::unique_lock lock(mutex_);
  while (lane.place_passed.wait(lock, stop, [&] { return lane.passed_places > 0; })) {
    --lane.passed_places;
    while (!lane.queue.empty()) {
      Job& job = *lane.queue.front();
      lane.queue.pop_front();
      lane.queued_bytes -= job.bytes;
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
    --lane.working;
  }
}

int WorkGate::working() const {
  const std::lock_guard lock(mutex_);
  int count = 0;
  for (const Lane& lane : lanes_) count += lane.working;
  return count;
}

int WorkGate::waiting() const {
  const std::lock_guard lock(mutex_);
  size_t count = 0;
  for (const Lane& lane : lanes_) count += lane.queue.size();
  return static_cast<int>(count);
}

}  // namespace timbrel
