#include "audio/length_watch.h"

#include <utility>

namespace timbrel {
namespace {

thread_local const LengthWatch* latest_watch = nullptr;

}  // namespace

LengthWatch::LengthWatch(Listener listener)
    : listener_(listener), earlier_(std::exchange(latest_watch, this)) {}

LengthWatch::~LengthWatch() { latest_watch = earlier_; }

absl::Status LengthWatch::Report(double seconds) {
  return latest_watch == nullptr ? absl::OkStatus() : latest_watch->listener_(seconds);
}

}  // namespace timbrel
