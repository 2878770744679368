#include "tools/views/profile_view.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "kernel/rules.h"
#include "tools/language/encoding.h"
#include "tools/language/format.h"
#include "tools/views/table.h"

namespace timersim {
namespace {

// A profile that is made from another may keep the source of an answer that it has changed.
std::string_view source_of(const RuleInfo& rule, const Profile& profile) {
  return rule.basis(profile) == Basis::documented ? rule.source(profile) : "";
}

// Systems share a row if they have the same answer, known in the same way.
void write_answers(std::ostream& out, const RuleInfo& rule) {
  std::map<std::tuple<int64_t, Basis, std::string_view>, std::vector<const Profile*>> rows;
  for (const Profile& profile : all_profiles()) {
    rows[{rule.value(profile), rule.basis(profile), source_of(rule, profile)}].push_back(&profile);
  }
  out << fmt::format("\n`{}`: {}\n\n| Answer | Systems | Known from |\n|---|---|---|\n", rule.name,
                     rule.question);
  std::string last_answer;
  for (const auto& [key, profiles] : rows) {
    const auto& [value, basis, source] = key;
    std::vector<std::string_view> names;
    for (const Profile* profile : profiles) names.push_back(profile->name);
    const std::string answer = rule.answer(*profiles.front());
    constexpr std::string_view kMarks[] = {"**measured**", "`{}`", "*assumed*"};
    out << fmt::format(
        "| {} | {} | {} |\n", std::exchange(last_answer, answer) == answer ? "" : answer,
        fmt::join(names, ", "), fmt::format(fmt::runtime(kMarks[static_cast<int>(basis)]), source));
  }
}

}  // namespace

void write_profile_list(std::ostream& out) {
  std::vector<TableRow> rows = {{"profile", "measured", "documented", "assumed", "models"}};
  for (const Profile& profile : all_profiles()) {
    TableRow& row = rows.emplace_back(TableRow{std::string(profile.name)});
    for (const Basis basis : {Basis::measured, Basis::documented, Basis::assumed}) {
      row.push_back(std::to_string(std::ranges::count_if(
          all_rules(), [&](const RuleInfo& rule) { return rule.basis(profile) == basis; })));
    }
    row.emplace_back(profile.title);
  }
  write_table(out, rows);
  out << "\nThe figures count rules. linux is also called linux-6.18.\n"
         "'timersim profiles NAME' shows each rule of one profile.\n";
}

void write_profile(std::ostream& out, const Profile& profile) {
  const SignalTable& signals = profile.signals();
  out << fmt::format("{}: {}\nA tick is {}. SIGRTMIN is {} and SIGRTMAX {}.\n",
                     printable(profile.name), printable(profile.title),
                     format_duration(profile.tick_length()), signals.real_time.min,
                     signals.real_time.max);
  std::vector<TableRow> rows;
  std::string_view subject;
  for (const RuleInfo& rule : all_rules()) {
    if (std::exchange(subject, rule.subject) != rule.subject) {
      rows.insert(rows.end(), {{}, {std::string(subject)}});
    }
    rows.push_back({fmt::format("  {}", rule.name), rule.answer(profile),
                    std::string(name_of(rule.basis(profile)))});
    rows.push_back({fmt::format("      {}", rule.question)});
    if (const std::string_view source = source_of(rule, profile); !source.empty()) {
      rows.push_back({fmt::format("      Source: {}", source)});
    }
  }
  write_table(out, rows);
  if (profile.numbering.basis != Basis::measured) {
    out << "\nWhatever no rule covers is assumed to be as on Linux 6.18. The numbers of signals\n"
           "other than the timers', SIGUSR1, SIGUSR2 and the real-time ones are assumed too.\n";
  }
}

void write_differences_page(std::ostream& out) {
  out << "# How the systems differ\n\n"
         "`timersim profiles --format markdown` writes this page, and a test keeps it current.\n"
         "A system's answer is **measured** on a real kernel, documented in the manual page or "
         "source\n"
         "file that is named, or *assumed* where no source says. Whatever no rule covers is "
         "assumed to\n"
         "be as on Linux 6.18. [Profiles](profiles.md) tells how to use them.\n";
  std::string_view subject;
  for (const RuleInfo& rule : all_rules()) {
    if (std::exchange(subject, rule.subject) != rule.subject) out << "\n## " << subject << '\n';
    write_answers(out, rule);
  }
}

}  // namespace timersim
