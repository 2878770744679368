#include <sys/stat.h>
#include <unistd.h>

#include <cstdlib>
#include <iostream>
#include <string_view>

#include "tools/cli/command_line.h"
#include "tools/cli/heap.h"
#include "tools/commands/real/real_kernel.h"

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

}  // namespace

int main(int argc, char** argv) {
  timersim::take_internal_role({argv, argv + argc});
  timersim::prefer_huge_pages();
  std::ios::sync_with_stdio(false);
  timersim::Console console{
      std::cin, std::cout, std::cerr, {wants_colour()}, are_one_file(STDOUT_FILENO, STDERR_FILENO)};
  return static_cast<int>(timersim::run_command_line({argv + 1, argv + argc}, console));
}
