#ifndef TIMBREL_BASE_INTERRUPT_H_
#define TIMBREL_BASE_INTERRUPT_H_

#include <functional>

#include "absl/status/status.h"

namespace timbrel {

// Polled during long work; a status other than OK stops the work and is returned.
using Interrupt = std::function<absl::Status()>;

}  // namespace timbrel

#endif  // TIMBREL_BASE_INTERRUPT_H_
