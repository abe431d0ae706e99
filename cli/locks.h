#ifndef TIMBREL_CLI_LOCKS_H_
#define TIMBREL_CLI_LOCKS_H_

#include "absl/synchronization/mutex.h"

namespace timbrel {

// For a program's main(). Debian builds Abseil with its deadlock detector on, which makes each of
// gRPC's many locks also update one graph under one global lock.
inline void TurnOffDeadlockDetection() {
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
}
}  // namespace timbrel

#endif  // TIMBREL_CLI_LOCKS_H_
