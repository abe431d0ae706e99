// The two functions for which the command would load Highway's library; see
// cmake/quick_start.cmake.
#include <hwy/targets.h>

namespace hwy {

// Each of Highway's targets is a level of the x86-64 ABI, with the instructions of AES.
int64_t SupportedTargets() {
  int64_t targets = HWY_ENABLED_BASELINE;
  if (__builtin_cpu_supports("ssse3")) targets |= HWY_SSSE3;
  if (!__builtin_cpu_supports("aes") || !__builtin_cpu_supports("pclmul")) return targets;
  if (__builtin_cpu_supports("x86-64-v2")) targets |= HWY_SSE4;
  if (__builtin_cpu_supports("x86-64-v3")) targets |= HWY_AVX2;
  if (__builtin_cpu_supports("x86-64-v4")) targets |= HWY_AVX3;
  return targets;
}

ChosenTarget& GetChosenTarget() {
  static constinit ChosenTarget chosen;
  return chosen;
}

}  // namespace hwy
