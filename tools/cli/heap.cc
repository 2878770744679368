#include "tools/cli/heap.h"

#include <cstdint>
#include <cstdlib>

#ifdef __GLIBC__
#include <malloc.h>
#include <sys/mman.h>
#endif

namespace timersim {

void prefer_huge_pages() {
#ifdef __GLIBC__
  constexpr size_t kHugePage = size_t{2} << 20;
  constexpr size_t kHeap = size_t{1} << 30;
  if (mallopt(M_MMAP_MAX, 0) != 1 || mallopt(M_TRIM_THRESHOLD, INT32_MAX) != 1) return;
  char* const heap = static_cast<char*>(std::malloc(kHeap));  // Only addresses, until it is used.
  if (heap == nullptr) return;
  const size_t skipped = 2 * kHugePage - reinterpret_cast<uintptr_t>(heap) % kHugePage;
  madvise(heap + skipped, kHeap - 2 * kHugePage, MADV_HUGEPAGE);
  std::free(heap);
#endif
}

}  // namespace timersim
