#ifndef TIMBREL_SERVER_TRANSPORT_WORK_GATE_H_
#define TIMBREL_SERVER_TRANSPORT_WORK_GATE_H_

#include <array>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <list>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "audio/codecs/mono_sink.h"

namespace timbrel {

// Lets a bounded number of calls work, and a bounded number wait their turn in order. Short,
// middling and long work each have a lane with its own workers and queue, so that none waits for a
// longer kind. Thread-safe.
class WorkGate {
 public:
  struct Options {
    int workers = 1;  // In each lane.
    int queue = 128;  // The calls that all lanes together take beyond `workers`.
    int64_t queue_bytes = int64_t{256} << 20;  // Of the requests that wait in one lane.
    int64_t body_bytes = 0;  // For Gateway: all bodies in flight. With 0, it chooses.
  };

  // What is known of some work before it starts.
  struct Demand {
    int64_t request_bytes = 0;
    double seconds = 0;      // Of audio.
    bool under_way = false;  // It is the next piece of a stream, which waits even in a full queue.
    // If the work decodes a clip that proves too long for its lane, the decoder gives ABORTED. The
    // work must then return, and is run again in the right lane.
    bool repeatable = false;
  };

  // The most audio in the first two lanes.
  static constexpr double kLongestShortS = 10;
  static constexpr double kLongestMiddlingS = 60;

  explicit WorkGate(const Options& options);

  // Runs `work` when its turn comes: on the caller's thread if that is at once and it is not long,
  // and else on one of the gate's. Gives RESOURCE_EXHAUSTED at once if the queue is full, and the
  // interrupt's status if that ends the wait.
  absl::Status Submit(Demand demand, const Interrupt& interrupt,
                      absl::FunctionRef<absl::Status()> work);

  // The same for a request of that size.
  absl::Status Run(int64_t request_bytes, const Interrupt& interrupt,
                   absl::FunctionRef<absl::Status()> work) {
    return Submit({.request_bytes = request_bytes}, interrupt, work);
  }

  // The same for a short piece of a stream that is under way.
  absl::Status Continue(const Interrupt& interrupt, absl::FunctionRef<absl::Status()> work) {
    return Submit({.under_way = true}, interrupt, work);
  }

  int working() const;
  int waiting() const;

 private:
  struct Job {
    const Interrupt& interrupt;
    absl::FunctionRef<absl::Status()> work;
    int64_t bytes;
    std::condition_variable wake;
    bool taken = false;
    std::optional<absl::Status> outcome;
    std::exception_ptr thrown;  // Such as bad_alloc, which is the caller's to handle.

    absl::Status Run() const;
  };

  struct Lane {
    std::list<Job*> queue;
    int64_t queued_bytes = 0;
    int working = 0;
    // Waking each waiter to do its own work would leave a core idle between any two jobs. So a
    // place that falls free passes to a helper, which keeps it until the queue is empty.
    int passed_places = 0;
    std::condition_variable_any place_passed;

    int calls() const { return working - passed_places + static_cast<int>(queue.size()); }
  };

  absl::Status RunInLane(Lane& lane, const Demand& demand, Job& job);
  bool HasRoom(const Lane& lane, int64_t bytes) const;
  static absl::Status Await(Lane& lane, Job& job, std::unique_lock<std::mutex>& lock);
  void Leave(Lane& lane);
  void WorkOffQueue(Lane& lane, const std::stop_token& stop);

  const Options options_;
  mutable std::mutex mutex_;
  std::array<Lane, 3> lanes_;  // The short one first.
  std::vector<std::jthread> helpers_;
};

}  // namespace timbrel

#endif  // TIMBREL_SERVER_TRANSPORT_WORK_GATE_H_
