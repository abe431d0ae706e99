#ifndef TIMBREL_COMPAT_NATURE_H_
#define TIMBREL_COMPAT_NATURE_H_

#include "models/heads/pitch_head.h"

namespace timbrel {

using Nature = SoundType;

}  // namespace timbrel

#endif  // TIMBREL_COMPAT_NATURE_H_
