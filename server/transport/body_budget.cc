#include "server/transport/body_budget.h"

namespace timbrel {
namespace {

constexpr size_t kLargestSmallBody = 1 << 20;
constexpr int64_t kPartKeptForSmall = 16;

}  // namespace

absl::Status BodyBudget::Lease::Grow(size_t bytes) {
  const int64_t limit =
      budget_.bytes_ - (held_ + bytes > kLargestSmallBody ? budget_.bytes_ / kPartKeptForSmall : 0);
  const auto wanted = static_cast<int64_t>(bytes);
  int64_t held = budget_.held_;
  do {
    if (held + wanted > limit) return ServerIsBusy();
  } while (!budget_.held_.compare_exchange_weak(held, held + wanted));
  held_ += bytes;
  return absl::OkStatus();
}

void BodyBudget::Lease::Shrink(size_t bytes) {
  held_ -= bytes;
  budget_.held_ -= static_cast<int64_t>(bytes);
}

absl::Status ServerIsBusy() {
  return absl::ResourceExhaustedError("the server is busy; try again shortly");
}

}  // namespace timbrel
