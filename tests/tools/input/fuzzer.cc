// The entry point for libFuzzer. tools/dev/fuzz-input builds and runs it.
#include <cstdint>
#include <cstdio>
#include <cstdlib>

#include "tests/tools/input/exercise.h"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer chose the name.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string broken = timersim::exercise({reinterpret_cast<const char*>(data), size});
  if (broken.empty()) return 0;
  std::fprintf(stderr, "%s\n", broken.c_str());
  std::abort();
}
