// Says where a stopped thread is, in the terms of its program's source.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "tools/exec/real/tracee.h"
#include "tools/exec/source/line_table.h"
#include "tools/exec/source/mappings.h"

namespace timersim::exec {

struct Location {
  SourceLine line;     // The innermost that there is debug information for.
  std::string callee;  // The library function that the program is in. Empty if none or unknown.
};

class Locator {
 public:
  Locator();
  Locator(const Locator&) = delete;
  Locator& operator=(const Locator&) = delete;
  ~Locator();

  Location locate(Tracee& tracee);
  // Whether some file has had debug information that could not be read for want of addr2line.
  bool lacks_addr2line() const { return lacks_addr2line_; }

 private:
  struct Module;
  struct AddressSpace {
    std::string program;
    std::vector<Mapping> code;
  };
  struct Place {
    Module* module = nullptr;
    uint64_t address = 0;  // In the module's file.
  };

  Place place_of(const Tracee& tracee, Address address);
  std::string name_of_callee(const Tracee& tracee, Address return_address, Address inside);

  std::map<std::string, std::unique_ptr<Module>> modules_;
  std::map<pid_t, AddressSpace> spaces_;
  bool lacks_addr2line_ = false;
};

}  // namespace timersim::exec
