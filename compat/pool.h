#ifndef TIMBREL_COMPAT_POOL_H_
#define TIMBREL_COMPAT_POOL_H_

#include "models/answers/answer_averager.h"

namespace timbrel {

using Pool = AnswerAverager;

}  // namespace timbrel

#endif  // TIMBREL_COMPAT_POOL_H_
