#include "tools/analysis/fuzz/outcome_match.h"

#include <sstream>
#include <utility>

#include "tools/analysis/explore/search.h"
#include "tools/analysis/fuzz/sightings.h"
#include "tools/language/parser.h"
#include "tools/machines/model/simulator.h"

namespace timersim {
namespace {

constexpr int64_t kMostRunsForADelay = 20'000;

// Makes a run of the search again, and holds it against what the kernel did.
class Replay final : public Chooser, public Sightings {
 public:
  Replay(const Scenario& scenario, const Schedule& schedule, const std::string& wanted)
      : Sightings(scenario), answers_(schedule), wanted_(wanted) {
    simulate(scenario, *this, nullptr, this);
  }

  size_t questions_on_course() const { return questions_on_course_; }

  size_t choose(const Choice& /*choice*/) override { return static_cast<size_t>(answer()); }
  Duration delay(const Delay& /*delay*/) override { return Duration(answer()); }

 private:
  int64_t answer() {
    is_on_course_ = is_on_course_ && could_become(wanted_);
    if (is_on_course_) ++questions_on_course_;
    return answers_.next();
  }

  ScheduleReader answers_;
  const std::string& wanted_;
  bool is_on_course_ = true;
  size_t questions_on_course_ = 0;
};

std::vector<std::string> differences_of(const std::string& real, const std::string& model) {
  std::vector<std::string> lines;
  const auto add = [&](const std::string& who, const std::string& ours, const std::string& other) {
    std::istringstream text(ours);
    for (std::string line; std::getline(text, line);) {
      if (other.find(line + '\n') == std::string::npos) lines.push_back(who + line);
    }
  };
  add("the kernel had ", real, model);
  add("the nearest outcome has ", model, real);
  return lines;
}

}  // namespace

OutcomeMatch match_outcome(const Source& source, const Profile& profile, const std::string& seen,
                           Duration tolerance) {
  using enum OutcomeMatch::Kind;
  const auto set_limits = [](Scenario& scenario) { scenario.config.max_steps = 5'000; };
  Scenario scenario = parse(source, profile).value();
  set_limits(scenario);
  // Once the outcome has come up, there is nothing more to vary.
  bool has_come_up = false;
  const Guide guide = [&](const Schedule& schedule) -> size_t {
    if (has_come_up) return 0;
    const Replay replay(scenario, schedule, seen);
    has_come_up = replay.text() == seen;
    return replay.questions_on_course();
  };
  OutcomeMatch match;
  // A few nanoseconds are enough to change most orders, and are much the quickest to search.
  for (const Duration delay : {0_ns, 1_ns, 2_ns, 4_ns, tolerance}) {
    scenario.tolerance = delay;
    has_come_up = false;
    const SearchOptions options{.delay = delay,
                                .max_runs = kMostRunsForADelay,
                                .set_limits = set_limits,
                                .horizon = horizon_of(scenario)};
    const SearchResult found = guided_search(source, profile, options, guide);
    for (const Witness& witness : found.witnesses) {
      const std::string outcome = Replay(scenario, witness.schedule, seen).text();
      if (outcome == seen)
        return {witness.schedule.empty() ? default_run
                : delay.is_zero()        ? another_order
                                         : with_delay};
      std::vector<std::string> differences = differences_of(seen, outcome);
      if (match.differences.empty() || differences.size() < match.differences.size())
        match.differences = std::move(differences);
    }
    match.was_cut_short = found.is_cut_short();
  }
  return match;
}

}  // namespace timersim
