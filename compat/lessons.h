#ifndef TIMBREL_COMPAT_LESSONS_H_
#define TIMBREL_COMPAT_LESSONS_H_

#include "models/embedding/taught_classes.h"

namespace timbrel {

using Lessons = TaughtClasses;
inline constexpr int kMaxLessons = kMaxTaughtClasses;

}  // namespace timbrel

#endif  // TIMBREL_COMPAT_LESSONS_H_
