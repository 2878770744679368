#include "tools/classroom/repl/saving.h"

#include <algorithm>
#include <map>
#include <optional>

#include "tools/checker/update/update.h"
#include "tools/classroom/repl/script_text.h"
#include "tools/language/parser.h"
#include "tools/language/profile_finder.h"
#include "tools/machines/model/simulator.h"

namespace timersim {
namespace {

// More unclaimed deliveries of one signal are tallied, and get no `expect` line each.
constexpr int64_t kMostExpects = 100;

struct UnclaimedSignals : RunListener {
  bool on_failure(const Failure& /*failure*/) override { return true; }
  void on_observed(const Observation& observation, Instant /*time*/) override {
    if (const auto* event = std::get_if<ThreadEvent>(&observation)) add(*event, 1);
  }
  void on_claimed(const Statement& /*statement*/, const ThreadEvent& event,
                  int64_t /*serial*/) override {
    add(event, -1);
  }
  void add(const ThreadEvent& event, int change) {
    if (event.kind == Expect::Kind::signal) counts[event.info.signal] += change;
  }

  std::map<Signal, int64_t> counts;
};

class Saver {
 public:
  Saver(const Source& typed, int64_t max_steps) : typed_(typed), max_steps_(max_steps) {}

  tl::expected<std::string, Diagnostic> save() const {
    auto scenario = parse(typed_, profile_);
    if (!scenario) return tl::unexpected(*objection(typed_.text(), profile_));
    const std::string tally = tally_for_floods(*scenario);

    std::string text = updated(typed_.text(), tally);
    // One `expect` cannot serve the rounds of a `repeat` if they differ.
    if (objection(text, profile_)) text = updated(without_repeats(*scenario), tally);
    if (auto why = objection(text, profile_)) return tl::unexpected(std::move(*why));

    const auto fails = [&](const Profile* other) { return objection(text, *other).has_value(); };
    if (std::ranges::none_of(profiles_of(typed_), fails)) return text;
    const auto& finder = typed_.profiles();
    return with_setting(
        text, "profile " + (finder ? finder->word_for(profile_) : std::string(profile_.name)));
  }

 private:
  std::optional<Failure> run(Scenario& scenario, RunListener& listener) const {
    scenario.config.max_steps = max_steps_;
    return simulate(scenario, listener);
  }

  // A `tally` line, or nothing.
  std::string tally_for_floods(Scenario& scenario) const {
    UnclaimedSignals unclaimed;
    run(scenario, unclaimed);
    std::string names;
    for (const auto& [signal, count] : unclaimed.counts) {
      if (count <= kMostExpects || scenario.tallied.contains(signal)) continue;
      names += " " + profile_.signals().name_of(signal);
    }
    return names.empty() ? names : "tally" + names;
  }

  std::string updated(const std::string& text, const std::string& tally) const {
    return update_expectations(
        typed_.with_text(tally.empty() ? text : with_setting(text, tally)), profile_,
        [&](Scenario& scenario, RunListener& listener) { return run(scenario, listener); });
  }

  std::optional<Diagnostic> objection(const std::string& text, const Profile& profile) const {
    const Source source = typed_.with_text(text);
    auto scenario = parse(source, profile);
    if (!scenario) {
      const Mistake& first = scenario.error().front();
      return Diagnostic::at(source, first.where, Diagnostic::Severity::error, first.message);
    }
    RunListener nobody;
    const std::optional<Failure> failure = run(*scenario, nobody);
    return failure ? std::optional(describe_failure(source, *failure)) : std::nullopt;
  }

  const Source& typed_;
  const Profile& profile_ = *profiles_of(typed_).front();
  int64_t max_steps_;
};

}  // namespace

tl::expected<std::string, Diagnostic> as_passing_scenario(const Source& typed, int64_t max_steps) {
  return Saver(typed, max_steps).save();
}

}  // namespace timersim
