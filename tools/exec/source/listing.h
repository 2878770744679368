// The source files from which a program has made calls, as one text for a trace's page.
#pragma once

#include <cstddef>
#include <map>
#include <string>

#include "tools/exec/source/locator.h"
#include "tools/language/source.h"

namespace timersim::exec {

class Listing {
 public:
  // It grows as the run goes on. Each file comes after a line "==> NAME <==", at which the page
  // starts numbering anew.
  const timersim::Source& source() const { return source_; }
  // The line of that text at which the thread is, or 0.
  size_t line_of(Tracee& tracee);
  bool lacks_addr2line() const { return locator_.lacks_addr2line(); }

 private:
  struct Extent {
    size_t before = 0;  // The number of lines before the file's first.
    size_t count = 0;
  };

  Extent append(const std::string& path);

  Locator locator_;
  timersim::Source source_{"", ""};
  std::map<std::string, Extent> files_;
};

}  // namespace timersim::exec
