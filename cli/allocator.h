#ifndef TIMBREL_CLI_ALLOCATOR_H_
#define TIMBREL_CLI_ALLOCATOR_H_

#include <malloc.h>

// Settings of glibc's allocator, for a program's main().
namespace timbrel {

// By default a clip's buffers go back to the kernel when they are freed, and the next clip pays for
// every page again.
inline void KeepFreedMemory() {
  mallopt(M_MMAP_THRESHOLD, 4 << 20);
  mallopt(M_TRIM_THRESHOLD, 16 << 20);
}

// Every arena keeps its own free memory, and a server has many threads that hardly allocate.
inline void LimitArenas(int count) { mallopt(M_ARENA_MAX, count); }

}  // namespace timbrel

#endif  // TIMBREL_CLI_ALLOCATOR_H_
