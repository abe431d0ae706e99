#ifndef TIMBREL_CLI_ALLOCATOR_H_
#define TIMBREL_CLI_ALLOCATOR_H_

#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>

// Settings of glibc's allocator, for a program's main().
namespace timbrel {

// By default a clip's buffers go back to the kernel when they are freed, and the next clip pays for
// every page again.
inline void KeepFreedMemory() {
  mallopt(M_MMAP_THRESHOLD, 4 << 20);
  mallopt(M_TRIM_THRESHOLD, 16 << 20);
}

// Loading a model touches thousands of fresh pages, and each costs a fault. This grows the heap at
// once and asks for huge pages there; a kernel without them ignores it. After KeepFreedMemory().
inline void PrepareHeapForModel() {
  constexpr int kRoom = 14 << 20;  // With the block, under the threshold of trimming.
  constexpr uintptr_t kHugePage = 2 << 20;
  char* const start = static_cast<char*>(sbrk(0));
  mallopt(M_TOP_PAD, kRoom);
  void* volatile block = malloc(1 << 20);  // Volatile, or the compiler would drop both calls.
  const uintptr_t first_free = reinterpret_cast<uintptr_t>(block);
  free(block);
  mallopt(M_TOP_PAD, 128 << 10);
  if (static_cast<char*>(sbrk(0)) - start < kRoom) return;
  madvise(start - reinterpret_cast<uintptr_t>(start) % getpagesize(), kRoom, MADV_HUGEPAGE);
  // The small pages before the first huge one are set aside, untouched.
  [[maybe_unused]] static void* volatile set_aside = malloc(kHugePage - first_free % kHugePage);
}

// Every arena keeps its own free memory, and a server has many threads that hardly allocate.
inline void LimitArenas(int count) { mallopt(M_ARENA_MAX, count); }

}  // namespace timbrel

#endif  // TIMBREL_CLI_ALLOCATOR_H_
