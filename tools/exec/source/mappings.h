// Which files a process has mapped as code, and where.
#pragma once

#include <sys/types.h>

#include <cstdint>
#include <string>
#include <vector>

namespace timersim::exec {

struct Mapping {
  uint64_t start = 0;
  uint64_t end = 0;
  uint64_t offset = 0;  // In the file.
  std::string path;     // Empty if there is no file.

  bool contains(uint64_t address) const { return address >= start && address < end; }
};

std::vector<Mapping> code_mappings_of(pid_t thread);

}  // namespace timersim::exec
