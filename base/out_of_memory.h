#ifndef TIMBREL_BASE_OUT_OF_MEMORY_H_
#define TIMBREL_BASE_OUT_OF_MEMORY_H_

#include <new>

#include "absl/status/status.h"

namespace timbrel {

// What work() returns, which is a Status or a StatusOr; or an error if memory runs out in it. That
// is not RESOURCE_EXHAUSTED, after which a client would send the same clip again.
template <typename Work>
auto UnlessOutOfMemory(const Work& work) -> decltype(work()) {
  try {
    return work();
  } catch (const std::bad_alloc&) {
    return absl::OutOfRangeError(
        "out of memory; allow more, or use shorter or fewer clips at once");
  }
}

}  // namespace timbrel

#endif  // TIMBREL_BASE_OUT_OF_MEMORY_H_
