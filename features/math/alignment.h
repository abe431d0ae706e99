#ifndef TIMBREL_FEATURES_MATH_ALIGNMENT_H_
#define TIMBREL_FEATURES_MATH_ALIGNMENT_H_

#include <cstddef>
#include <cstdint>

namespace timbrel {

// How many of `values` to skip, so that the next lies on a boundary of `lanes` floats in memory.
inline size_t OffsetToAlign(const float* values, size_t lanes) {
  return (lanes - reinterpret_cast<uintptr_t>(values) / sizeof(float) % lanes) % lanes;
}

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_MATH_ALIGNMENT_H_
