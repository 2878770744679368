#include "tools/views/profile_view.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <utility>

#include "kernel/rules.h"
#include "tools/language/format.h"
#include "tools/views/table.h"

namespace timersim {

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
  out << fmt::format("{}: {}\nA tick is {}. SIGRTMIN is {} and SIGRTMAX {}.\n\n", profile.name,
                     profile.title, format_duration(profile.tick_length()), signals.real_time.min,
                     signals.real_time.max);
  std::vector<TableRow> rows = {{"rule", "answer", "basis", "question"}};
  for (const RuleInfo& rule : all_rules()) {
    rows.push_back({std::string(rule.name), rule.answer(profile),
                    std::string(name_of(rule.basis(profile))), std::string(rule.question)});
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
         "A system's answer is **measured** on a real kernel, documented in a manual or in source\n"
         "code, or *assumed?* where no source says. [Profiles](profiles.md) tells how to use "
         "them.\n\n"
         "| Rule | Answer | Systems |\n|---|---|---|\n";
  for (const RuleInfo& rule : all_rules()) {
    std::map<int64_t, std::vector<const Profile*>> by_value;
    for (const Profile& profile : all_profiles()) by_value[rule.value(profile)].push_back(&profile);
    if (by_value.size() == 1) continue;
    std::string heading = fmt::format("`{}`: {}", rule.name, rule.question);
    for (const auto& [value, profiles] : by_value) {
      std::vector<std::string> names;
      for (const Profile* profile : profiles) {
        constexpr std::string_view kMarks[] = {"**{}**", "{}", "*{}?*"};
        names.push_back(fmt::format(fmt::runtime(kMarks[static_cast<int>(rule.basis(*profile))]),
                                    profile->name));
      }
      out << fmt::format("| {} | {} | {} |\n", std::exchange(heading, ""),
                         rule.answer(*profiles.front()), fmt::join(names, ", "));
    }
  }
}

}  // namespace timersim
