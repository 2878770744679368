#include "tools/exec/source/mappings.h"

#include <algorithm>
#include <fstream>
#include <sstream>

#include "tools/exec/real/procfs.h"

namespace timersim::exec {

std::vector<Mapping> code_mappings_of(pid_t thread) {
  std::vector<Mapping> code;
  std::ifstream maps(proc_path(thread, "maps"));
  for (std::string line; std::getline(maps, line);) {
    Mapping mapping{.path = line.substr(std::min(line.find('/'), line.size()))};
    char dash = 0;
    std::string access;
    std::istringstream(line) >> std::hex >> mapping.start >> dash >> mapping.end >> access >>
        mapping.offset;
    if (access.find('x') != std::string::npos) code.push_back(mapping);
  }
  return code;
}

}  // namespace timersim::exec
