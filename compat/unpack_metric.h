#ifndef TIMBREL_COMPAT_UNPACK_METRIC_H_
#define TIMBREL_COMPAT_UNPACK_METRIC_H_

#include "models/heads/head_file.h"

namespace timbrel {

inline constexpr auto& UnpackMetric = UnpackKernelRidge;

}  // namespace timbrel

#endif  // TIMBREL_COMPAT_UNPACK_METRIC_H_
