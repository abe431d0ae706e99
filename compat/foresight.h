#ifndef TIMBREL_COMPAT_FORESIGHT_H_
#define TIMBREL_COMPAT_FORESIGHT_H_

#include "features/pitch/note_hypotheses.h"

namespace timbrel {

using Foresight = Lookahead;
inline constexpr int kHindsightFrames = kLookbackFrames;

}  // namespace timbrel

#endif  // TIMBREL_COMPAT_FORESIGHT_H_
