#ifndef TIMBREL_COMPAT_SAMPLE_RATE_H_
#define TIMBREL_COMPAT_SAMPLE_RATE_H_

#include "audio/audio.h"

namespace timbrel {

inline constexpr int kSampleRateHz = kDefaultSampleRateHz;

}  // namespace timbrel

#endif  // TIMBREL_COMPAT_SAMPLE_RATE_H_
