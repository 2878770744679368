// `spec`: the manuals' clauses, and the scenarios that check each.
#pragma once

#include <map>
#include <optional>
#include <ostream>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "tools/commands/status.h"
#include "tools/views/style.h"

namespace timersim {

// For each clause's id, the files that name it in their `spec` setting.
using Coverage = std::map<std::string_view, std::set<std::string>>;

// Lists the file as `path`. One with mistakes is left out.
OrMistakes<void> add_to_coverage(const Source& source, const std::string& path, Coverage& coverage);

// The ids of the clauses that have all these words in their id or sentence, in any letter case.
std::set<std::string_view> search_clauses(const std::vector<std::string>& words);

struct SpecOptions {
  std::set<std::string_view> clauses;  // Their ids. If empty, all of them.
  std::optional<Coverage> coverage;    // If there is none, only the clauses are shown.
  Style style;
};

// Fails if all the clauses were asked for and one has no scenario.
ExitCode show_spec(const SpecOptions& options, std::ostream& out);

}  // namespace timersim
