// Writing exported C into a folder, without harm to the files that a user has there.
#pragma once

#include <filesystem>
#include <vector>

#include "tools/commands/export.h"

namespace timersim {

// Gives the problems. Writes nothing if any file is in the way.
std::vector<Diagnostic> write_exported_files(const std::filesystem::path& folder,
                                             const std::vector<TextFile>& files);

}  // namespace timersim
