#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "tools/analysis/detect/detection.h"
#include "tools/language/profile_file.h"
#include "tools/language/profile_words.h"

namespace timersim {
namespace {

std::string alternatives_of(const RuleInfo& rule, const Finding& finding) {
  std::vector<std::string> words;
  words.reserve(finding.answers.size());
  for (const int64_t answer : finding.answers) words.push_back(answer_word(rule, answer));
  return fmt::format("{}", fmt::join(words, " or "));
}

}  // namespace

std::string write_findings(const Findings& findings, const Profile& base, std::string_view title) {
  std::string differing;
  std::string unknown;
  std::string agreeing;
  std::string unobserved;
  for (const auto& [rule, finding] : findings) {
    if (finding.obstacle) {
      unobserved += fmt::format("#   {}: {}\n", rule->name, *finding.obstacle);
    } else if (finding.answers.empty()) {
      unknown += fmt::format("#   {}\n", rule->name);
    } else if (finding.allows(rule->value(base))) {
      agreeing += fmt::format("#   {} = {}\n", rule->name, alternatives_of(*rule, finding));
    } else {
      Profile measured = base;
      rule->set_value(measured, finding.answers.front());
      rule->set_basis(measured, Basis::measured);
      if (finding.answers.size() > 1) {
        differing += fmt::format("# The probe fits {}.\n", alternatives_of(*rule, finding));
      }
      differing += profile_file_line(*rule, measured);
    }
  }
  std::string text = profile_file_heading(base, "", title);
  const auto add = [&](std::string_view heading, const std::string& lines) {
    if (!lines.empty()) text += fmt::format("\n# {}\n{}", heading, lines);
  };
  add("Measured, and not as in the base:", differing);
  add("Measured, but no answer fits what the system did, so the base's stands:", unknown);
  add("Measured, and as in the base:", agreeing);
  add("Not observed, so the base's answer stands:", unobserved);
  return text;
}

}  // namespace timersim
