// Measures a system's rules. Each rule's probe runs on the system, and on the model under each
// answer to the rule. The answers under which the model does the same are the finding.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "kernel/rules.h"
#include "tools/checker/checker.h"

namespace timersim {

// What is to be measured.
struct ProbedSystem {
  std::optional<int64_t> hz;  // Nothing if its clocks show no tick.
  bool highres = true;
  // Runs a scenario there, past any failure, or says why it cannot.
  std::function<std::optional<std::string>(Scenario&, RunListener&)> run;
  bool preempt_rt = false;
};

struct Finding {
  // Those that fit. None does if the system behaves as no answer says, or if `obstacle` is set.
  std::vector<int64_t> answers;
  std::optional<std::string> obstacle;  // Why the rule could not be observed.

  bool allows(int64_t answer) const;
};

using Findings = std::map<const RuleInfo*, Finding>;

// For a number, these are the answers of the built-in profiles. Those of Linux 6 come first.
std::vector<int64_t> answers_to_try(const RuleInfo& rule);

// Takes a few seconds on a real kernel.
Findings measure_all_rules(const ProbedSystem& system);
// Only how the kernel is built, and the rules in which the built-in profiles of Linux 6 differ.
Findings measure_linux_6_rules(const ProbedSystem& system);

// The built-in profiles of Linux 6, the newest first.
const std::vector<const Profile*>& linux_6_profiles();
// The one of those that the fewest findings contradict. How the machine is built does not count.
const Profile& nearest_linux_6(const Findings& findings);
bool some_linux_6_answers(const RuleInfo& rule, int64_t answer);

// A profile file, whose comments say what agreed with its base and what could not be observed.
std::string write_findings(const Findings& findings, const Profile& base, std::string_view title);

}  // namespace timersim
