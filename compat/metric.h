#ifndef TIMBREL_COMPAT_METRIC_H_
#define TIMBREL_COMPAT_METRIC_H_

#include "models/heads/kernel_ridge.h"

namespace timbrel {

using Metric = KernelRidgeScorer;
using MetricMapper = KernelRidgeEvaluator;
using MetricOptions = KernelRidgeOptions;
inline constexpr auto& FitMetric = FitKernelRidge;

using KindMap = KernelRidgeScorer;
using KindMapper = KernelRidgeEvaluator;
using KindMapOptions = KernelRidgeOptions;
inline constexpr auto& FitKindMap = FitKernelRidge;

}  // namespace timbrel

#endif  // TIMBREL_COMPAT_METRIC_H_
