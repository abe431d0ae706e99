#ifndef TIMBREL_COMPAT_FAMILIARITY_H_
#define TIMBREL_COMPAT_FAMILIARITY_H_

#include "models/embedding/novelty_detector.h"

namespace timbrel {

using Familiarity = NoveltyDetector;

}  // namespace timbrel

#endif  // TIMBREL_COMPAT_FAMILIARITY_H_
