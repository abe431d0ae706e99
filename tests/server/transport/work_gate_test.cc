#include "server/transport/work_gate.h"

#include <atomic>
#include <latch>
#include <thread>

#include "audio/codecs/decode.h"
#include "base/parallel.h"
#include "server/transport/body_budget.h"
#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

TEST(WorkGateTest, NeverRunsMoreThanItsWorkersAndGivesEachCallerItsOwnOutcome) {
  WorkGate gate({.workers = 2, .queue = 16});
  std::atomic<int> running = 0;
  std::atomic<int> crowded = 0;
  const absl::Status all = ParallelFor(2000, 16, [&](size_t i) {
    const absl::Status outcome = gate.Run(1, {}, [&] {
      crowded += static_cast<int>(++running > 2);
      std::this_thread::yield();
      --running;
      return absl::NotFoundError(std::to_string(i));
    });
    return outcome == absl::NotFoundError(std::to_string(i))
               ? absl::OkStatus()
               : absl::InternalError(outcome.ToString());
  });
  EXPECT_EQ(all, absl::OkStatus());
  EXPECT_EQ(crowded, 0);
  EXPECT_EQ(gate.waiting(), 0);
}

TEST(WorkGateTest, HandsAFailedAllocationToTheCallerThatWaited) {
  WorkGate gate({.workers = 1});
  const std::jthread first([&] {
    gate.Run(1, {},
             [&] {
               while (gate.waiting() == 0) std::this_thread::yield();
               return absl::OkStatus();
             })
        .IgnoreError();
  });
  while (gate.working() == 0) std::this_thread::yield();
  const auto fail = []() -> absl::Status { throw std::bad_alloc(); };
  EXPECT_THROW(gate.Run(1, {}, fail).IgnoreError(), std::bad_alloc);
  EXPECT_EQ(gate.Run(1, {}, absl::OkStatus), absl::OkStatus());
}

TEST(WorkGateTest, KeepsTheOrderAndDropsOnlyTheInterruptedWaiter) {
  WorkGate gate({.workers = 1, .queue = 3});
  std::latch release(1);
  std::vector<int> order;
  std::array<absl::Status, 4> outcomes;
  std::atomic<bool> cancelled = false;
  const auto wait_for = [&](int calls) {
    while (gate.working() + gate.waiting() != calls) std::this_thread::yield();
  };
  {
    std::vector<std::jthread> callers;
    for (int i = 0; i < 4; ++i) {
      callers.emplace_back([&, i] {
        const Interrupt interrupt = [&] {
          return i == 2 && cancelled ? absl::CancelledError() : absl::OkStatus();
        };
        outcomes[i] = gate.Run(1, interrupt, [&] {
          release.wait();
          order.push_back(i);
          return absl::OkStatus();
        });
      });
      wait_for(i + 1);
    }
    EXPECT_TRUE(absl::IsResourceExhausted(gate.Run(1, {}, absl::OkStatus)));
    cancelled = true;
    wait_for(3);
    release.count_down();
  }
  EXPECT_EQ(order, (std::vector{0, 1, 3}));
  EXPECT_TRUE(absl::IsCancelled(outcomes[2]));
}

TEST(WorkGateTest, AClipThatProvesLongWaitsAmongLongWorkAndLeavesRoomForShort) {
  WorkGate gate({.workers = 1, .queue = 4});
  const std::string long_clip = WavBytes(Silence(61));
  std::latch release(1);
  std::atomic<int> decoded = 0;
  const auto submit_long = [&] {
    return gate.Submit({.repeatable = true}, {}, [&] {
      absl::Status status = DecodeAudio(long_clip).status();
      if (!status.ok()) return status;
      ++decoded;
      release.wait();
      return status;
    });
  };
  {
    std::vector<std::jthread> callers;
    for (int i = 0; i < 4; ++i) callers.emplace_back([&] { EXPECT_TRUE(submit_long().ok()); });
    while (decoded != 1 || gate.working() != 1 || gate.waiting() != 3) std::this_thread::yield();
    EXPECT_TRUE(absl::IsResourceExhausted(submit_long()));
    EXPECT_EQ(gate.Run(1, {}, absl::OkStatus), absl::OkStatus());
    EXPECT_EQ(gate.Submit({.seconds = 30}, {}, absl::OkStatus), ServerIsBusy());
    release.count_down();
  }
  EXPECT_EQ(decoded, 4);
}

}  // namespace
}  // namespace timbrel
