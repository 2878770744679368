#include "tools/exec/source/listing.h"

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "tools/language/encoding.h"

namespace timersim::exec {

// A file that is not there has no lines.
Listing::Extent Listing::append(const std::string& path) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error)) return {};
  std::string text = source_.text();
  text += "==> " + printable(path.substr(path.rfind('/') + 1)) + " <==\n";
  Extent extent{static_cast<size_t>(std::ranges::count(text, '\n'))};
  std::ifstream file(path);
  for (std::string line; std::getline(file, line); ++extent.count) {
    if (line.ends_with('\r')) line.pop_back();
    text += printable(line) + '\n';
  }
  source_ = source_.with_text(text);
  return extent;
}

size_t Listing::line_of(Tracee& tracee) {
  const SourceLine line = locator_.locate(tracee).line;
  if (line.number == 0) return 0;
  const auto [entry, is_new] = files_.try_emplace(line.file);
  if (is_new) entry->second = append(line.file);
  return line.number <= entry->second.count ? entry->second.before + line.number : 0;
}

}  // namespace timersim::exec
