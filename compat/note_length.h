#ifndef TIMBREL_COMPAT_NOTE_LENGTH_H_
#define TIMBREL_COMPAT_NOTE_LENGTH_H_

#include "models/frontend/analyzer.h"

namespace timbrel {

inline constexpr auto kMaxNoteSamples = static_cast<size_t>(kMaxNoteS * kDefaultSampleRateHz);

}  // namespace timbrel

#endif  // TIMBREL_COMPAT_NOTE_LENGTH_H_
