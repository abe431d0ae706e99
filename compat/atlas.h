#ifndef TIMBREL_COMPAT_ATLAS_H_
#define TIMBREL_COMPAT_ATLAS_H_

#include "models/embedding/timbre_embedding.h"

namespace timbrel {

using Atlas = TimbreEmbedding;
using ClipSet = ExemplarSet;
inline constexpr auto& PackClipSet = PackExemplarSet;

}  // namespace timbrel

#endif  // TIMBREL_COMPAT_ATLAS_H_
