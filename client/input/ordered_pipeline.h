#ifndef TIMBREL_CLIENT_INPUT_ORDERED_PIPELINE_H_
#define TIMBREL_CLIENT_INPUT_ORDERED_PIPELINE_H_

#include <condition_variable>
#include <map>
#include <mutex>
#include <optional>

#include "base/parallel.h"

namespace timbrel {

// Takes items from next() until it gives nothing, runs work(item) on `threads` threads, and hands
// the results to emit(item, result) in the items' order. Only work() runs concurrently, and only a
// bounded number of results wait, however many items there are.
template <typename Next, typename Work, typename Emit>
void RunInOrder(int threads, Next next, Work work, Emit emit) {
  using Item = typename decltype(next())::value_type;
  using Result = decltype(work(std::declval<const Item&>()));
  const size_t window = size_t{64} * threads;
  std::mutex mutex;
  std::condition_variable room;
  std::map<size_t, std::pair<Item, Result>> waiting;
  size_t taken = 0;
  size_t emitted = 0;
  ParallelFor(threads, threads, [&](size_t) {
    std::unique_lock lock(mutex);
    while (true) {
      room.wait(lock, [&] { return taken < emitted + window; });
      std::optional<Item> item = next();
      if (!item) return absl::OkStatus();
      const size_t position = taken++;
      lock.unlock();
      Result result = work(*item);
      lock.lock();
      waiting.emplace(position, std::pair(*std::move(item), std::move(result)));
      for (; !waiting.empty() && waiting.begin()->first == emitted;
           waiting.erase(waiting.begin()), ++emitted) {
        emit(waiting.begin()->second.first, waiting.begin()->second.second);
      }
      room.notify_all();
    }
  }).IgnoreError();
}

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_INPUT_ORDERED_PIPELINE_H_
