#include "tools/cli/known_failures.h"

#include <algorithm>

#include "tools/cli/profile_files.h"
#include "tools/language/spelling.h"

namespace timersim {
namespace {

namespace fs = std::filesystem;

std::string_view trimmed(std::string_view text) {
  text = text.substr(0, text.find_last_not_of(" \t") + 1);
  return text.substr(std::min(text.find_first_not_of(" \t"), text.size()));
}

std::string absolute_path(const fs::path& path) {
  std::error_code ignored;
  return fs::absolute(path, ignored).lexically_normal();
}

}  // namespace

KnownFailures::KnownFailures(const Source& list) {
  const auto finder = profile_files_beside(list.name());
  for (const Span span : list.lines()) {
    std::string_view line = trimmed(list.text(span));
    line = trimmed(line.substr(0, std::min(line.find(" #"), line.find("\t#"))));
    if (line.empty() || line.starts_with('#')) continue;

    const auto add = [&](const fs::path& path, std::string_view profile) {
      entries_.push_back({"/" + path.lexically_normal().string(),
                          absolute_path(fs::path(list.name()).parent_path() / path),
                          std::string(profile)});
    };
    add(line, "");  // A file's own name may end in parentheses.
    const size_t open = line.rfind(" (");
    if (open == std::string_view::npos || !line.ends_with(')')) continue;
    const std::string_view word = line.substr(open + 2, line.size() - open - 3);
    const auto profile = finder->find(word);
    if (!word.empty()) add(trimmed(line.substr(0, open)), profile ? (*profile)->name : word);
  }
}

void KnownFailures::excuse(RunResult& result) const {
  if (entries_.empty()) return;
  const std::string file = absolute_path(result.file);
  const std::string as_given = "/" + fs::path(result.file).lexically_normal().string();
  const bool listed = std::ranges::any_of(entries_, [&](const Entry& entry) {
    return (file == entry.absolute || file.ends_with(entry.ending) || as_given == entry.ending) &&
           (entry.profile.empty() || same_word(entry.profile, result.profile));
  });
  if (listed && result.verdict == Verdict::failed) result.verdict = Verdict::known_failure;
  if (listed && result.verdict == Verdict::passed) result.verdict = Verdict::unexpected_pass;
}

}  // namespace timersim
