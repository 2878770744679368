#include "tools/views/assumption_text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace timersim {

std::string consequence_of(const Assumption& assumption) {
  const std::string start = fmt::format("with '{}' ", assumption.other_answer);
  const std::string parts = fmt::format("{}", fmt::join(assumption.instead, " "));
  if (!assumption.extra.empty()) {
    return fmt::format("{}there would also be {} ({})", start, parts, assumption.extra);
  }
  return start + (parts.empty() ? "this would not happen" : "this would give " + parts);
}

std::string answers_of(const std::vector<Assumption>& assumptions, const Profile& profile) {
  std::string text;
  for (const Assumption& one : assumptions) {
    text += fmt::format("{}{} = {}", text.empty() ? "" : "; ", one.rule->name,
                        one.rule->answer(profile));
  }
  return text;
}

}  // namespace timersim
