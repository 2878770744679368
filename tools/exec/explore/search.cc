#include "tools/exec/explore/search.h"

#include <algorithm>
#include <random>
#include <set>

#include "tools/exec/explore/workers.h"
#include "tools/exec/real/stops.h"

namespace timersim::exec {
namespace {

using Surveys = Plan::Surveys;

constexpr int64_t kDefaultRuns = 3'000;
constexpr Duration kDefaultTime = 8_s;
// How much of the budget may be spent by the end of each stage, in percent.
constexpr std::array<int64_t, 4> kShares = {45, 70, 88, 100};

// A program that has not ended by the first is taken never to end, and is run only to the second.
constexpr int64_t kMostCallsOfPlainRun = 100'000;
constexpr int64_t kCallsOfEndlessRun = 5'000;

constexpr size_t kMostParents = 1'000;
constexpr size_t kFollowersInOrder = 96;  // Of a run's proposals. As many more are kept at random.
constexpr size_t kMostDeviations = 6;

// A schedule that changed nothing, and what could be added to it.
struct Parent {
  Schedule schedule;
  std::vector<Proposal> proposals;

  Schedule with(size_t index) const {
    Schedule longer = schedule;
    longer.push_back(proposals[index].deviation);
    return longer;
  }
};

// A schedule that is changed no longer has the histories that it had.
Schedule without_histories(Schedule schedule) {
  for (Deviation& deviation : schedule) deviation.history = 0;
  return schedule;
}

class ScheduleSearch {
 public:
  ScheduleSearch(const Program& program, SharedInput& input, const SearchLimits& limits,
                 const std::function<void(Stage, const Findings&)>& on_progress)
      : program_(program),
        input_(input),
        limits_(limits),
        on_progress_(on_progress),
        random_(program.options.seed.value_or(0)) {}

  Findings run() {
    run_plain();
    for (const auto stage : {&ScheduleSearch::try_one_change, &ScheduleSearch::try_instructions,
                             &ScheduleSearch::try_two_changes, &ScheduleSearch::try_at_random}) {
      if (!is_over()) (this->*stage)();
    }
    if (found_.breaking) cut_down();
    return std::move(found_);
  }

 private:
  // ---- Stages ----

  void run_plain() {
    found_.limits.calls = kMostCallsOfPlainRun;
    const Trial& plain = found_.plain = run_alone({}, Surveys::calls);
    if (plain.figures.calls == kMostCallsOfPlainRun) {
      found_.limits.calls = kCallsOfEndlessRun;
      found_.plain = run_alone({}, Surveys::calls);
    } else if (plain.figures.was_measured) {
      try_skipping_loops();
    }
    const auto& [outcome, calls, length, real_length, was_measured] = plain.figures;
    if (outcome.kind == Outcome::Kind::failed) {
      throw CannotRun{plain.trouble, static_cast<int>(outcome.value)};
    }
    if (outcome.kind == Outcome::Kind::abandoned && calls == 0) throw CannotRun{plain.trouble};
    found_.runs = 1;
    found_.limits = {is_unfinished(outcome) ? calls : calls * 10 + 20'000, real_length * 10 + 2_s,
                     length};
    if (outcome.kind == Outcome::Kind::deadlock) found_.breaking = plain;
  }

  // That is only right for a program that was waiting, and so ends as before, and sooner.
  void try_skipping_loops() {
    found_.skips_loops = true;
    found_.limits.real_cpu_time = found_.plain.figures.real_length;
    Trial trial = run_alone({}, Surveys::calls);
    found_.skips_loops = !trial.figures.was_measured && !is_unfinished(trial.figures.outcome) &&
                         trial.figures.outcome.is_like(plain_outcome());
    if (!found_.skips_loops) return;
    found_.plain = std::move(trial);
    started_ = real_time();
  }

  void try_one_change() { try_each(Stage::one_change, {{}, found_.plain.proposals}); }

  void try_instructions() {
    if (!may_go_on(Stage::one_between_instructions)) return;
    Parent surveyed = {{}, run_alone({}, Surveys::instructions).proposals};
    std::vector<Proposal>& all = surveyed.proposals;
    std::erase_if(all, [](const Proposal& it) { return !it.deviation.point.is_at_instruction(); });
    shuffle_from(all, std::ranges::find(all, Proposal::kShuffled, &Proposal::tier) - all.begin());
    try_each(Stage::one_between_instructions, surveyed);
  }

  void try_each(Stage stage, Parent root) {
    tally(stage).known = std::ssize(root.proposals);
    try_all(stage, root.proposals.size(), [&](size_t i) { return plan_for(root.with(i)); });
    if (!root.proposals.empty()) roots_.push_back(std::move(root));
  }

  // A likely first change gets more second ones than an unlikely one does.
  void try_two_changes() {
    std::vector<std::pair<size_t, size_t>> pairs;
    for (size_t i = 0; i < parents_.size(); ++i) {
      for (size_t j = 0; j < parents_[i].proposals.size(); ++j) pairs.emplace_back(i, j);
    }
    std::ranges::stable_sort(pairs, {}, [](auto at) { return (at.first + 1) * (at.second + 1); });
    tally(Stage::two_changes).known = followers_;
    try_all(Stage::two_changes, pairs.size(),
            [&](size_t i) { return plan_for(parents_[pairs[i].first].with(pairs[i].second)); });
  }

  // A batch is drawn before any of it runs, so that the number of jobs makes no difference.
  void try_at_random() {
    constexpr size_t kDraws = 64;
    while (!roots_.empty() && may_go_on(Stage::random)) {
      std::vector<Plan> batch;
      for (size_t i = 0; i < kDraws; ++i) {
        const std::vector<Parent>& pool = parents_.empty() || draw(4) == 0 ? roots_ : parents_;
        const Parent& parent = pool[draw(pool.size())];
        const Plan plan = plan_for(parent.with(draw(parent.proposals.size())),
                                   draw(16) == 0 ? Surveys::instructions : Surveys::calls);
        if (!tried_.contains(plan.schedule)) batch.push_back(plan);
      }
      if (batch.empty()) return;
      try_all(Stage::random, batch.size(), [&](size_t i) { return batch[i]; });
    }
  }

  // ---- Running ----

  Plan plan_for(const Schedule& schedule, Surveys surveys = Surveys::calls) const {
    return {without_histories(schedule), found_.limits, found_.skips_loops, surveys, limits_.delay};
  }

  Trial run_alone(const Schedule& schedule, Surveys surveys = Surveys::nothing) {
    std::optional<Plan> plan = plan_for(schedule, surveys);
    Trial result;
    const auto keep = [&](Trial& trial) {
      result = std::move(trial);
      return true;
    };
    run_trials(
        program_, input_, 1, [&] { return std::exchange(plan, {}); }, keep);
    return result;
  }

  void try_all(Stage stage, size_t count, const std::function<Plan(size_t)>& plan_at) {
    for (size_t taken = 0; taken < count && may_go_on(stage);) {
      size_t started = taken;
      std::optional<Trial> suspect;
      const auto next = [&]() -> std::optional<Plan> {
        if (started == count || !may_go_on(stage, started - taken)) return std::nullopt;
        return plan_at(started++);
      };
      run_trials(program_, input_, limits_.jobs, next, [&](Trial& trial) {
        tried_.insert(plan_at(taken++).schedule);
        count_run(stage, trial);
        if (differs(trial)) {
          suspect = std::move(trial);
        } else {
          adopt(stage, trial);
        }
        return !suspect;
      });
      if (suspect) confirm(*suspect);
    }
  }

  void count_run(Stage stage, const Trial& trial) {
    ++found_.runs;
    ++tally(stage).tried;
    for (const Deviation& made : trial.made) {
      found_.longest_delay = std::max(found_.longest_delay, made.delay());
    }
    if (!is_conclusive(trial) && !is_unfinished(plain_outcome())) ++found_.abandoned;
    on_progress_(stage, found_);
  }

  void adopt(Stage stage, Trial& trial) {
    std::vector<Proposal>& proposals = trial.proposals;
    if (proposals.empty() || trial.made.size() >= kMostDeviations) return;
    if (stage < Stage::two_changes) followers_ += std::ssize(proposals);
    shuffle_from(proposals, kFollowersInOrder);
    proposals.resize(std::min(proposals.size(), kFollowersInOrder * 2));
    Parent parent = {trial.made, proposals};
    if (parents_.size() < kMostParents) {
      parents_.push_back(std::move(parent));
    } else if (stage == Stage::random) {
      parents_[draw(parents_.size())] = std::move(parent);
    }
  }

  // Runs that share a file or a port can break each other, and one run can break all later ones.
  void confirm(const Trial& suspect) {
    Trial again = run_alone(suspect.made);
    if (Trial plain = run_alone({}); differs(plain)) {
      found_.other_plain = std::move(plain);
    } else if (breaks_like(again, suspect) && !again.made.empty()) {
      found_.breaking = std::move(again);
    } else {
      ++found_.unconfirmed;
      limits_.jobs = 1;
    }
  }

  // Drops each deviation that is not needed, and then rounds the delays.
  void cut_down() {
    Trial& best = *found_.breaking;
    const auto takes = [&](const Schedule& simpler) {
      Trial trial = run_alone(simpler);
      if (!breaks_like(trial, best) || trial.made.empty()) return false;
      best = std::move(trial);
      return true;
    };
    for (size_t i = 0; best.made.size() > 1 && i < best.made.size();) {
      Schedule fewer = best.made;
      fewer.erase(fewer.begin() + static_cast<ptrdiff_t>(i));
      i = takes(fewer) ? 0 : i + 1;
    }
    for (size_t i = 0; i < best.made.size(); ++i) {
      const Duration length = best.made[i].delay();
      if (length.is_zero() || best.made[i].point.kind == Point::Kind::cpu_time) continue;
      Duration spare = limits_.delay;
      for (const Deviation& made : best.made) spare -= made.delay();
      for (const Duration rounder : {rounded_up_to_digits(length - Duration(length.ns() / 1000), 2),
                                     rounded_up_to_digits(length, 2)}) {
        Schedule plainer = best.made;
        plainer[i].answer = rounder.ns();
        if (rounder == length || (rounder - length <= spare && takes(plainer))) break;
      }
    }
  }

  // ---- Judging ----

  const Outcome& plain_outcome() const { return found_.plain.figures.outcome; }

  static bool is_unfinished(const Outcome& outcome) {
    return outcome.kind == Outcome::Kind::endless || outcome.kind == Outcome::Kind::abandoned;
  }

  static bool is_conclusive(const Trial& trial) {
    const Outcome::Kind kind = trial.figures.outcome.kind;
    return kind != Outcome::Kind::abandoned && kind != Outcome::Kind::failed &&
           kind != Outcome::Kind::misfit;
  }

  bool differs(const Trial& trial) const {
    const Outcome& outcome = trial.figures.outcome;
    if (!is_conclusive(trial)) return false;
    // The plain run might yet have ended well, and so have printed anything.
    if (is_unfinished(plain_outcome())) {
      return !is_unfinished(outcome) && !outcome.is_like({Outcome::Kind::exited, 0});
    }
    return !outcome.is_like(plain_outcome()) ||
           (limits_.compares_output &&
            (trial.out != found_.plain.out || trial.err != found_.plain.err));
  }

  bool breaks_like(const Trial& trial, const Trial& model) const {
    return differs(trial) && trial.figures.outcome.is_like(model.figures.outcome);
  }

  // ---- The budget ----

  bool is_over() const { return found_.breaking || found_.other_plain; }

  bool may_go_on(Stage stage, size_t under_way = 0) const {
    const int64_t share = kShares.at(static_cast<size_t>(stage));
    const auto runs = static_cast<double>(found_.runs) + static_cast<double>(under_way);
    const auto most = static_cast<double>(limits_.runs.value_or(kDefaultRuns));
    if (is_over() || runs * 100 >= most * static_cast<double>(share)) return false;
    // However slow the program is, something is tried.
    return limits_.runs || runs < 4 || (real_time() - started_) * 100 < kDefaultTime * share;
  }

  Findings::Tally& tally(Stage stage) { return found_.stages.at(static_cast<size_t>(stage)); }

  // The standard library's distributions and shuffle differ from one library to the next.
  size_t draw(size_t bound) { return random_() % bound; }
  void shuffle_from(std::vector<Proposal>& all, size_t first) {
    for (size_t i = first; i < all.size(); ++i) std::swap(all[i], all[i + draw(all.size() - i)]);
  }

  const Program& program_;
  SharedInput& input_;
  SearchLimits limits_;
  const std::function<void(Stage, const Findings&)>& on_progress_;
  Duration started_ = real_time();
  std::mt19937_64 random_;
  Findings found_;
  std::vector<Parent> roots_;  // The plain run, with each kind of proposal.
  std::vector<Parent> parents_;
  int64_t followers_ = 0;  // How many second changes have been proposed, kept or not.
  std::set<Schedule> tried_;
};

}  // namespace

Findings search_schedules(const Program& program, SharedInput& input, const SearchLimits& limits,
                          const std::function<void(Stage, const Findings&)>& on_progress) {
  return ScheduleSearch(program, input, limits, on_progress).run();
}

}  // namespace timersim::exec
