// Gives the core the profile files on this machine.
#pragma once

#include <memory>
#include <string>

#include "tools/language/profile_finder.h"

namespace timersim {

// Paths count from the current folder. A pipe will do, as in `--profile <(...)`.
std::shared_ptr<ProfileFinder> profile_files_of_command_line();
// Paths count from the folder of `file`, which names them. They must be regular files, so that
// checking someone's scenario cannot hang on a pipe or a terminal.
std::shared_ptr<ProfileFinder> profile_files_beside(const std::string& file);

}  // namespace timersim
