#ifndef TIMBREL_COMPAT_QUESTION_H_
#define TIMBREL_COMPAT_QUESTION_H_

#include "models/model.h"

namespace timbrel {

using Question = ClassifyOptions;

}  // namespace timbrel

#endif  // TIMBREL_COMPAT_QUESTION_H_
