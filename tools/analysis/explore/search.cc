#include "tools/analysis/explore/search.h"

#include <algorithm>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <tuple>
#include <unordered_map>
#include <utility>

#include "tools/analysis/explore/open_rules.h"
#include "tools/analysis/open_points.h"
#include "tools/language/parser.h"

namespace timersim {
namespace {

// What counts as one run against the limit, and what it costs merely to start one.
constexpr int64_t kWorkOfARun = 100;
constexpr int64_t kWorkToStart = 30;

// Estimates of memory. They are the same on every platform, so that the result is too.
constexpr size_t kBytesOfANode = 64;  // In a set.
constexpr size_t kBytesOfAProfile = 1024;
constexpr size_t kBytesForACharacter = 32;  // Of a source, once it is parsed.

// The open rules that have another answer than the profile's, by their place in the table.
using RuleAnswers = std::map<const OpenRule*, std::string_view>;

// One of the systems that the profile stands for.
struct Variant {
  RuleAnswers answers;
  Profile profile;
  std::optional<Scenario> scenario;  // Nothing if a time in ticks is inexact on it.
  bool is_searched = false;
  std::set<const OpenRule*> shown;  // The answers without which some run has turned out otherwise.
  std::set<std::pair<Digest, Duration>> states;  // With the delay used so far.
};

// A run that is yet to be made.
struct Branch {
  Variant* variant;
  Schedule schedule;
  Duration delay;
  // If its last choice is a delay: the orders that less delay there has led to.
  std::shared_ptr<std::set<Digest>> orders;

  size_t choices() const { return variant->answers.size() + schedule.size(); }
  size_t bytes() const { return 4 * kBytesOfANode + 2 * sizeof(int64_t) * schedule.size(); }
};

bool reached_a_limit(const Trial& trial) {
  return trial.failure && trial.failure->kind == Failure::Kind::limit_reached;
}

class Search {
 public:
  Search(const Source& source, const Profile& profile, const SearchOptions& options,
         const Guide& guide)
      : source_(source), profile_(profile), options_(options), guide_(guide) {}

  SearchResult run() && {
    begin_searching(variant_with({}));
    while (!branches_.empty() && !(options_.stops_at_failure && has_failed_) && has_work_left()) {
      const Branch branch = std::move(branches_.extract(branches_.begin()).mapped());
      bytes_ -= branch.bytes();
      follow(branch);
    }
    std::ranges::stable_sort(result_.witnesses, {}, [](const Witness& witness) {
      return std::pair(witness.choices, witness.delay);
    });
    for (const auto& [place, point] : unvaried_) result_.unvaried.push_back(point);
    return std::move(result_);
  }

 private:
  void follow(const Branch& branch) {
    // Another tick would make a fraction of every whole second that the watch looks at.
    const bool is_watched = is_standard_ && branch.variant->profile.hz == profile_.hz.value;
    PortabilityWatch watch(*branch.variant->scenario);
    const Trial trial = attempt(*branch.variant, branch.schedule, is_watched ? &watch : nullptr);
    for (const PortabilityWatch::Finding& finding : watch.findings()) {
      if (const auto point = as_unvaried(finding))
        unvaried_.try_emplace({point->where.begin, point->point}, *point);
    }
    keep_outcome(branch, trial);
    if (reached_a_limit(trial)) {
      result_.ran_out_of_steps = true;
      return;
    }
    // A delay that changes no order has only used up some of what is allowed.
    if (!branch.orders || branch.orders->insert(trial.order).second) add_branches(branch, trial);
    try_open_rules(branch, trial);
  }

  Trial attempt(Variant& variant, const Schedule& schedule, PortabilityWatch* watch = nullptr) {
    // A choice may leave a line waiting for ever while a timer runs on.
    int64_t& max_steps = variant.scenario->config.max_steps;
    if (result_.runs > 0) max_steps = std::min(max_steps, 5'000 + 20 * work_of_default_run_);
    Trial trial = run_trial(*variant.scenario, schedule, {options_.horizon, watch});
    if (result_.runs++ == 0) work_of_default_run_ = trial.work;
    work_ += std::max(kWorkOfARun, kWorkToStart + trial.work);
    return trial;
  }

  bool has_work_left() {
    if (work_ / kWorkOfARun >= options_.max_runs) result_.ran_out_of_runs = true;
    return work_ / kWorkOfARun < options_.max_runs && has_memory_left();
  }

  bool has_memory_left(size_t also_needed = 0) {
    if (bytes_ + also_needed > options_.max_bytes) result_.ran_out_of_memory = true;
    return !result_.ran_out_of_memory;
  }

  void keep_outcome(const Branch& branch, const Trial& trial) {
    has_failed_ = has_failed_ || trial.failure;
    const auto [place, is_new] = outcomes_.try_emplace(trial.outcome, result_.witnesses.size());
    if (is_new) {
      result_.witnesses.emplace_back();
      bytes_ += kBytesOfAProfile + branch.bytes();
    }
    Witness& known = result_.witnesses[place->second];
    if (is_new ||
        std::pair(branch.choices(), branch.delay) < std::pair(known.choices, known.delay)) {
      known = {branch.variant->profile, branch.schedule, branch.choices(), branch.delay,
               trial.outcome,           !trial.failure,  trial.work};
      if (reached_a_limit(trial)) known.work = work_of_default_run_;  // Which set that limit.
    }
  }

  // ---- Choices within a run ----

  void add_branches(const Branch& from, const Trial& trial) {
    const size_t first = from.schedule.empty() ? 0 : from.schedule.back().question + 1;
    const size_t most = std::min(trial.questions.size(), guide_(from.schedule));
    size_t end = first;
    // From a state that another run has come to, everything has been tried already.
    while (end < most && has_room() &&
           from.variant->states.emplace(trial.questions[end].state, from.delay).second) {
      bytes_ += kBytesOfANode;
      const AskedQuestion& question = trial.questions[end];
      const bool is_open = question.kind != ChoiceKind::signal || is_standard_;
      for (size_t other = 1; is_open && other < question.candidates; ++other)
        add_branch(from, {end, static_cast<int64_t>(other)});
      ++end;
    }
    if (from.delay < options_.delay) add_delays(from, trial, first, end);
  }

  // A delay moves some later times and not others, so an order can change only where it reaches or
  // passes the gap between two of them. Going backwards, each question adds to those gaps.
  void add_delays(const Branch& from, const Trial& trial, size_t first, size_t end) {
    if (!trial.has_all_times) result_.ran_out_of_runs = true;
    const Duration left = options_.delay - from.delay;
    std::set<Duration> lengths = {1_ns, left};
    auto earlier = trial.times.end();
    for (size_t index = end; index-- > first && has_room();) {
      const AskedQuestion& question = trial.questions[index];
      if (!is_delay(question.kind) || question.is_repeat) continue;
      while (earlier != trial.times.begin() && earlier[-1] >= question.time && has_work_left() &&
             has_room(lengths.size())) {
        for (auto later = earlier--; later != trial.times.end() && *later - *earlier <= left;
             ++later, ++work_) {
          lengths.insert({*later - *earlier, std::min(*later - *earlier + 1_ns, left)});
        }
      }
      const auto orders = std::make_shared<std::set<Digest>>(std::set{trial.order});
      for (const Duration length : lengths) add_branch(from, {index, length.ns()}, orders);
    }
  }

  void add_branch(const Branch& from, Deviation deviation,
                  const std::shared_ptr<std::set<Digest>>& orders = nullptr) {
    if (!has_room()) return;
    Branch branch{from.variant, from.schedule, from.delay, orders};
    branch.schedule.push_back(deviation);
    if (orders) branch.delay += Duration(deviation.answer);
    enqueue(std::move(branch));
  }

  void enqueue(Branch branch) {
    const std::pair rank(branch.choices(), branch.delay);
    bytes_ += branch.bytes();
    branches_.emplace(rank, std::move(branch));
  }

  // There is no use in planning more runs than can be made.
  bool has_room(size_t more_runs = 0) {
    const bool has_room =
        std::cmp_less_equal(branches_.size() + more_runs, options_.max_runs - result_.runs);
    if (!has_room) result_.ran_out_of_runs = true;
    return has_room && has_memory_left(more_runs * kBytesOfANode);
  }

  // ---- Open rules ----

  // Another answer is searched in its own right only once some run turns out to depend on it.
  void try_open_rules(const Branch& branch, const Trial& trial) {
    for (const OpenRule* rule : open_rules_) {
      if (branch.variant->answers.contains(rule)) continue;
      for (const std::string_view answer : rule->answers) {
        if (!has_work_left()) return;
        RuleAnswers answers = branch.variant->answers;
        answers.emplace(rule, answer);
        Variant& other = variant_with(answers);
        if (other.is_searched || !other.scenario || other.shown.contains(rule)) continue;
        if (attempt(other, branch.schedule).exact == trial.exact) continue;
        other.shown.insert(rule);
        if (!may_be_like_a_simpler_one(other)) begin_searching(other);
      }
    }
  }

  // A searched variant with one answer less will come upon any difference. With high resolution,
  // for example, there is seldom a need to search each tick rate.
  bool may_be_like_a_simpler_one(const Variant& variant) const {
    return std::ranges::any_of(variant.answers, [&](const auto& one) {
      RuleAnswers fewer = variant.answers;
      fewer.erase(one.first);
      const auto simpler = variants_.find(fewer);
      return !variant.shown.contains(one.first) && simpler != variants_.end() &&
             simpler->second.is_searched;
    });
  }

  Variant& variant_with(const RuleAnswers& answers) {
    const auto [place, is_new] = variants_.try_emplace(answers);
    Variant& variant = place->second;
    if (!is_new) return variant;
    variant = {answers, profile_};
    for (const auto& [rule, answer] : answers) apply_answer(answer, variant.profile);
    // The file's own settings are applied after these answers, so they prevail.
    if (auto scenario = parse(source_, variant.profile)) {
      options_.set_limits(*scenario);
      scenario->tolerance = options_.delay;
      variant.scenario = std::move(*scenario);
    }
    if (answers.empty()) return variant;
    work_ += kWorkOfARun + std::ssize(source_.text());
    bytes_ += 3 * kBytesOfAProfile + kBytesForACharacter * source_.text().size();
    return variant;
  }

  void begin_searching(Variant& variant) {
    variant.is_searched = true;
    enqueue({&variant});
  }

  const Source& source_;
  const Profile& profile_;
  const SearchOptions& options_;
  const Guide& guide_;
  const bool is_standard_ = profile_.name == kStandardProfile;
  const std::vector<const OpenRule*> open_rules_ =
      is_standard_ ? open_rules_for(source_) : std::vector<const OpenRule*>();

  std::map<RuleAnswers, Variant> variants_;
  std::multimap<std::pair<size_t, Duration>, Branch> branches_;
  std::unordered_map<Digest, size_t> outcomes_;  // Each with its witness's index.
  std::map<std::pair<uint32_t, OpenPoint>, UnvariedPoint> unvaried_;
  size_t bytes_ = 0;
  int64_t work_ = 0;
  int64_t work_of_default_run_ = 0;
  bool has_failed_ = false;
  SearchResult result_;
};

}  // namespace

SearchResult search(const Source& source, const Profile& profile, const SearchOptions& options) {
  return guided_search(source, profile, options, [](const Schedule&) { return SIZE_MAX; });
}

SearchResult guided_search(const Source& source, const Profile& profile,
                           const SearchOptions& options, const Guide& guide) {
  return Search(source, profile, options, guide).run();
}

}  // namespace timersim
