#include <malloc.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <string_view>

#include "tools/cli/command_line.h"
#include "tools/cli/real_kernel.h"
#include "tools/machines/guest/guest.h"
#include "tools/machines/host/agent.h"

namespace {

std::string_view environment(const char* name) {
  const char* const value = std::getenv(name);
  return value != nullptr ? value : "";
}

bool wants_colour() {
  return isatty(STDOUT_FILENO) == 1 && environment("NO_COLOR").empty() &&
         environment("TERM") != "dumb";
}

bool are_one_file(int a, int b) {
  struct stat first = {};
  struct stat second = {};
  return fstat(a, &first) == 0 && fstat(b, &second) == 0 && first.st_dev == second.st_dev &&
         first.st_ino == second.st_ino;
}

// A large scenario spends more time on page faults than on parsing. So the heap is kept in one
// piece, and all but its start, where a small scenario fits, may use huge pages.
void prefer_huge_pages() {
  constexpr size_t kHugePage = size_t{2} << 20;
  constexpr size_t kHeap = size_t{1} << 30;
  if (mallopt(M_MMAP_MAX, 0) != 1 || mallopt(M_TRIM_THRESHOLD, INT32_MAX) != 1) return;
  char* const heap = static_cast<char*>(std::malloc(kHeap));  // Only addresses, until it is used.
  if (heap == nullptr) return;
  const size_t skipped = 2 * kHugePage - reinterpret_cast<uintptr_t>(heap) % kHugePage;
  madvise(heap + skipped, kHeap - 2 * kHugePage, MADV_HUGEPAGE);
  std::free(heap);
}

}  // namespace

int main(int argc, char** argv) {
  timersim::resume_if_under_test({argv, argv + argc});
  timersim::serve_if_guest(timersim::answer_in_guest);
  prefer_huge_pages();
  std::ios::sync_with_stdio(false);
  timersim::Console console{
      std::cin, std::cout, std::cerr, {wants_colour()}, are_one_file(STDOUT_FILENO, STDERR_FILENO)};
  return static_cast<int>(timersim::run_command_line({argv + 1, argv + argc}, console));
}
