#include "tools/analysis/detect/detection.h"

#include <algorithm>
#include <set>

#include "tools/analysis/detect/probes.h"
#include "tools/analysis/detect/transcript.h"
#include "tools/language/parser.h"
#include "tools/language/profile_words.h"
#include "tools/machines/model/simulator.h"

namespace timersim {
namespace {

constexpr int kMostProbeRuns = 4;

class Prober {
 public:
  // A finding counts once `runs_to_agree` runs have given it.
  Prober(const ProbedSystem& system, int runs_to_agree)
      : system_(system), runs_to_agree_(runs_to_agree) {
    record(*find_rule("highres"), {{system.highres ? 1 : 0}});
    record(*find_rule("preempt_rt"), {{system.preempt_rt ? 1 : 0}});
    record(*find_rule("hz"),
           system.hz ? Finding{{*system.hz}} : Finding{{}, "the coarse clocks show no tick"});
  }

  void measure(const Probe& probe) {
    const RuleInfo& rule = *find_rule(probe.rule);
    record(rule, find_answers(rule, Source(std::string(rule.name), probe.scenario)));
  }

  Findings take_findings() && { return std::move(findings_); }

 private:
  void record(const RuleInfo& rule, Finding finding) {
    if (!finding.answers.empty()) rule.set_value(known_, finding.answers.front());
    findings_[&rule] = std::move(finding);
  }

  Finding find_answers(const RuleInfo& rule, const Source& probe) const {
    const std::vector<int64_t> answers = answers_to_try(rule);
    std::vector<Transcript> predicted(answers.size());
    for (size_t i = 0; i < answers.size(); ++i) {
      Profile profile = known_;
      rule.set_value(profile, answers[i]);
      simulate(parse(probe, profile).value(), predicted[i]);
    }
    const auto answers_that_give = [&](const Transcript& seen) {
      std::vector<int64_t> fitting;
      for (size_t i = 0; i < answers.size(); ++i) {
        if (seen.agrees_with(predicted[i], predicted)) fitting.push_back(answers[i]);
      }
      return fitting;
    };
    if (answers_that_give(predicted.front()) == answers) {
      return {{}, "on this system its probe cannot tell the answers apart"};
    }

    std::map<std::vector<int64_t>, int> votes;
    for (int run = 0; run < kMostProbeRuns; ++run) {
      Scenario scenario = parse(probe, known_).value();
      Transcript seen;
      if (auto obstacle = system_.run(scenario, seen)) return {{}, std::move(obstacle)};
      const std::vector<int64_t> fitting = answers_that_give(seen);
      if (!fitting.empty() && ++votes[fitting] == runs_to_agree_) return {fitting};
    }
    return votes.empty() ? Finding() : Finding{{}, "its probe did not give the same outcome twice"};
  }

  const ProbedSystem& system_;
  const int runs_to_agree_;
  Profile known_ = all_profiles().front();  // With the answers found so far.
  Findings findings_;
};

bool differs_within_linux_6(const RuleInfo& rule) {
  return std::ranges::any_of(linux_6_profiles(), [&](const Profile* profile) {
    return rule.value(*profile) != rule.value(*linux_6_profiles().front());
  });
}

}  // namespace

bool Finding::allows(int64_t answer) const {
  return answers.empty() || std::ranges::count(answers, answer) > 0;
}

std::vector<int64_t> answers_to_try(const RuleInfo& rule) {
  std::set<int64_t> all;
  for (const Profile& profile : all_profiles()) all.insert(rule.value(profile));
  for (int64_t value = 0; value < std::ssize(rule.answers); ++value) all.insert(value);
  std::vector<int64_t> answers(all.begin(), all.end());
  std::ranges::stable_partition(answers,
                                [&](int64_t one) { return some_linux_6_answers(rule, one); });
  return answers;
}

Findings measure_all_rules(const ProbedSystem& system) {
  Prober prober(system, /*runs_to_agree=*/2);
  for (const Probe& probe : all_probes()) prober.measure(probe);
  Findings findings = std::move(prober).take_findings();
  for (const RuleInfo& rule : all_rules()) {
    findings.try_emplace(&rule, Finding{{}, std::string(why_no_probe(rule.name))});
  }
  return findings;
}

// A delay can make these probes fit no answer, but never a wrong one, so one run of each will do.
Findings measure_linux_6_rules(const ProbedSystem& system) {
  Prober prober(system, /*runs_to_agree=*/1);
  for (const Probe& probe : all_probes()) {
    if (differs_within_linux_6(*find_rule(probe.rule))) prober.measure(probe);
  }
  return std::move(prober).take_findings();
}

const std::vector<const Profile*>& linux_6_profiles() {
  static const std::vector profiles = {find_profile("linux"), find_profile("linux-6.12"),
                                       find_profile("linux-6.1")};
  return profiles;
}

const Profile& nearest_linux_6(const Findings& findings) {
  return **std::ranges::min_element(linux_6_profiles(), {}, [&](const Profile* profile) {
    return std::ranges::count_if(findings, [&](const auto& entry) {
      const auto& [rule, finding] = entry;
      return rule->name != "wake_alarm_clocks" && !finding.allows(rule->value(*profile));
    });
  });
}

bool some_linux_6_answers(const RuleInfo& rule, int64_t answer) {
  return std::ranges::any_of(linux_6_profiles(),
                             [&](const Profile* one) { return rule.value(*one) == answer; });
}

}  // namespace timersim
