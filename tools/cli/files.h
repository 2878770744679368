// Finding, reading and replacing scenario files.
#pragma once

#include <istream>
#include <string>
#include <tl/expected.hpp>
#include <vector>

#include "tools/commands/document.h"
#include "tools/views/diagnostic.h"

namespace timersim {

inline constexpr std::string_view kStandardInput = "-";

// Replaces each folder by the .tsim files below it, in order. Anything else is left for
// read_document() to open or refuse. Throws UsageError if that leaves nothing.
std::vector<std::string> find_scenarios(const std::vector<std::string>& paths);

tl::expected<Document, Diagnostic> read_document(const std::string& path,
                                                 std::istream& standard_input);

// Every file below a folder, in order, but for hidden ones and those that a desktop leaves.
std::vector<std::string> files_below(const std::string& folder);

// Makes the folders on its path too.
tl::expected<void, Diagnostic> write_file(const std::string& path, const std::string& bytes);

// The names in a folder, in any order. Those of folders end in '/'.
std::vector<std::string> list_folder(const std::string& folder);

// Whatever goes wrong, the file is either wholly new or as it was. Follows links, and keeps the
// file's mode and owner.
tl::expected<void, Diagnostic> replace_file(const std::string& path, const std::string& bytes);

}  // namespace timersim
