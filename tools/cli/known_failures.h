// The list of scenarios that may fail.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "tools/language/source.h"
#include "tools/views/report.h"

namespace timersim {

// Each line is a path, or the end of one, and then perhaps a profile in parentheses, just as `run`
// prints them. The path of a profile file can stand for its name. '#' at the start of a line, or
// after a space, starts a comment.
class KnownFailures {
 public:
  KnownFailures() = default;
  explicit KnownFailures(const Source& list);

  // Changes the verdict of a listed scenario. A file that is wrong stays wrong.
  void excuse(RunResult& result) const;

 private:
  struct Entry {
    std::string ending;    // Of a path, from a '/'.
    std::string absolute;  // The path, taken from the list's own folder.
    std::string profile;   // Empty for all.
  };

  std::vector<Entry> entries_;
};

}  // namespace timersim
