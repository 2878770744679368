// The standard streams of a run. They are files in memory, also in a replay, since a program makes
// other calls when it has a terminal.
#pragma once

#include <array>
#include <string>

#include "tools/exec/real/procfs.h"

namespace timersim::exec {

// An empty file in memory, as a descriptor above the standard three. Throws CannotRun.
int make_memory_file();
std::string contents_of(int file);
void write_all(int file, std::string_view bytes);

// A copy of timersim's standard input, for every run. A terminal gives an empty one.
class SharedInput {
 public:
  SharedInput();
  SharedInput(const SharedInput&) = delete;
  SharedInput& operator=(const SharedInput&) = delete;
  ~SharedInput();

  // A new descriptor, at the start of the copy.
  int open_copy(int flags) const;
  // A pipe may never end, so it is copied only once a program is about to read the copy.
  void fill_if_it_is(pid_t thread, int file);

 private:
  void fill();

  int original_;  // -1 once it has been copied.
  int copy_;
};

// Replaces this process's standard streams for as long as it exists.
class Redirection {
 public:
  explicit Redirection(const SharedInput& input);
  Redirection(const Redirection&) = delete;
  Redirection& operator=(const Redirection&) = delete;
  ~Redirection();

  std::string out() const { return contents_of(files_[1]); }
  std::string err() const { return contents_of(files_[2]); }

 private:
  std::array<int, 3> files_;
  std::array<int, 3> saved_{};
};

}  // namespace timersim::exec
