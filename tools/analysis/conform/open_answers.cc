#include "tools/analysis/conform/open_answers.h"

#include "tools/analysis/open_points.h"
#include "tools/checker/outcome.h"
#include "tools/language/parser.h"
#include "tools/machines/model/simulator.h"

namespace timersim {
namespace {

class AlternativeRecorder : public RunListener {
 public:
  explicit AlternativeRecorder(const Scenario& scenario) : scenario_(scenario) {}

  void on_begin(const Names& names) override { names_ = &names; }

  void on_observed(const Observation& observation, Instant /*time*/) override {
    const auto* const returned = std::get_if<CallReturned>(&observation);
    if (returned == nullptr) return;
    const OutcomeReader reader(scenario_, *names_, returned->invocation.process);
    Call call = *returned->invocation.call;
    note(call.result, [&] { return reader.matches_result(call, returned->outcome); });
    for (FieldPattern field : call.fields.fields) {
      note(field.pattern, [&] { return reader.matches(field, returned->outcome); });
    }
  }

  std::string taken;

 private:
  // Narrows the pattern to one alternative after another, until it holds.
  void note(Pattern& pattern, const auto& holds) {
    const List<Alternative> all = pattern.alternatives;
    for (size_t i = 0; all.size() > 1 && i < all.size(); ++i) {
      pattern.alternatives = scenario_.arena->keep(std::span(&all[i], 1));
      if (!holds()) continue;
      taken += static_cast<char>('1' + i);
      return;
    }
  }

  const Scenario& scenario_;
  const Names* names_ = nullptr;
};

Finding answers_that_take(const SuiteFile& file, const std::string& taken, Profile system) {
  const std::vector<int64_t> answers = answers_to_try(*file.open_rule);
  Finding finding;
  for (const int64_t answer : answers) {
    file.open_rule->set_value(system, answer);
    if (alternatives_taken(file.source, system) == taken) finding.answers.push_back(answer);
  }
  if (finding.answers != answers) return finding;
  return {{}, "on this system its file cannot tell the answers apart"};
}

}  // namespace

std::string alternatives_taken(const Source& source, const Profile& profile) {
  const Scenario scenario = parse(source, profile).value();
  AlternativeRecorder recorder(scenario);
  simulate(scenario, recorder);
  return recorder.taken;
}

Findings find_open_answers(const std::map<const SuiteFile*, std::string>& taken) {
  Profile system = *find_profile(kStandardProfile);
  Findings findings;
  // One answer can hide another, as high resolution hides the tick, so go round a second time.
  for (int round = 0; round < 2; ++round) {
    for (const auto& [file, alternatives] : taken) {
      const RuleInfo& rule = *file->open_rule;
      const Finding& finding = findings[&rule] = answers_that_take(*file, alternatives, system);
      if (!finding.allows(rule.value(system))) rule.set_value(system, finding.answers.front());
    }
  }
  return findings;
}

}  // namespace timersim
