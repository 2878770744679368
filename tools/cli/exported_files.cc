#include "tools/cli/exported_files.h"

#include <fstream>

namespace timersim {
namespace {

// Whether the path is free, or holds what an earlier export wrote.
bool may_be_replaced(const std::filesystem::path& path) {
  std::error_code error;
  const std::filesystem::file_status status = std::filesystem::symlink_status(path, error);
  if (!std::filesystem::is_regular_file(status)) return !std::filesystem::exists(status);
  std::string start(100, '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  return start.find(kExportMark) != std::string::npos;
}

}  // namespace

std::vector<Diagnostic> write_exported_files(const std::filesystem::path& folder,
                                             const std::vector<TextFile>& files) {
  std::vector<Diagnostic> problems;
  for (const TextFile& file : files) {
    if (may_be_replaced(folder / file.name)) continue;
    problems.push_back(
        Diagnostic::about(folder / file.name,
                          "export did not write this file, so nothing was exported: move it, or "
                          "give another folder"));
  }
  if (!problems.empty()) return problems;
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) return {Diagnostic::about(folder, "cannot make this folder: " + error.message())};
  for (const TextFile& file : files) {
    std::ofstream out(folder / file.name, std::ios::binary);
    if (!(out << file.text << std::flush)) {
      return {Diagnostic::about(
          folder / file.name, "cannot write this file: " + std::generic_category().message(errno))};
    }
  }
  return {};
}

}  // namespace timersim
