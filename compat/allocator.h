#ifndef TIMBREL_COMPAT_ALLOCATOR_H_
#define TIMBREL_COMPAT_ALLOCATOR_H_

#include "cli/allocator.h"

namespace timbrel {

// Does nothing: the heap needs no preparing.
inline void PrepareHeapForModel() {}

}  // namespace timbrel

#endif  // TIMBREL_COMPAT_ALLOCATOR_H_
