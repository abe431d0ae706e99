#ifndef TIMBREL_COMPAT_GATHERING_H_
#define TIMBREL_COMPAT_GATHERING_H_

#include "server/classify_together_call.h"

namespace timbrel {

using Gathering = ClassifyTogetherCall;

}  // namespace timbrel

#endif  // TIMBREL_COMPAT_GATHERING_H_
