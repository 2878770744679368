// Scenarios as stand-alone C programs, from text to text. docs/export.md describes the result.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <tl/expected.hpp>
#include <vector>

#include "tools/language/scenario.h"

namespace timersim {

struct TextFile {
  std::string name;
  std::string text;
};

// One scenario of an exported folder.
struct CProgram {
  std::string name;                         // From program_name().
  std::string clauses;                      // Their ids, parted by spaces.
  tl::expected<std::string, Mistake> text;  // The C file, or why there can be none.
  int64_t most_seconds = 0;                 // That one try can take.
};

// Stands in the first two lines of every exported file, so that it can be told from a user's own.
inline constexpr std::string_view kExportMark = "Written by timersim export.";

// A name for the scenario at this path that is safe in C, make, the shell and a file system.
std::string program_name(std::string_view path);

// Unless `on_any_system`, the program skips itself on a system that the file is not meant for.
CProgram export_scenario(const Scenario& scenario, const std::string& name, bool on_any_system);

// The programs, their header, the Makefile, `run` and all.c. The programs' names must differ.
std::vector<TextFile> export_folder(const std::vector<CProgram>& programs);

}  // namespace timersim
