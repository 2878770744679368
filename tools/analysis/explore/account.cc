#include "tools/analysis/explore/account.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "tools/checker/judge.h"
#include "tools/language/format.h"
#include "tools/language/parser.h"
#include "tools/language/profile_words.h"
#include "tools/machines/model/file_choices.h"
#include "tools/machines/model/simulator.h"

namespace timersim {
namespace {

// A run can have millions, and several accounts are kept.
constexpr size_t kMostHappenings = 20'000;

class Accountant final : public Chooser, public RunListener {
 public:
  Accountant(const Scenario& scenario, Account& account)
      : scenario_(scenario),
        account_(account),
        answers_(account.witness.schedule),
        observer_(make_observer(scenario, account.seen)) {}

  size_t choose(const Choice& choice) override {
    const auto answer = static_cast<size_t>(answers_.next());
    note({.kind = choice.kind, .time = choice.time, .calls = calls_, .candidate = answer},
         answer == 0 ? "" : tell(choice, choice.candidates[answer]));
    return answer;
  }

  Duration delay(const Delay& delay) override {
    const Duration length(answers_.next());
    const bool holds_up = delay.kind == ChoiceKind::hold;
    const Tid thread = delay.subject.thread;
    std::string text;
    if (!length.is_zero()) {
      text = fmt::format(fmt::runtime(holds_up ? "{} is held up for {}" : "{} expires {} late"),
                         label(delay.subject), format_duration(length));
      const bool is_placed = holds_up && is_about_to_call(thread, delay.time);
      text += is_placed ? fmt::format(" before line {}", line_of(unstarted_->span))
                        : " at " + format_time(holds_up ? delay.time : delay.time + length);
      if (holds_up && !is_placed) to_place_ = {thread, text};
    }
    note({.kind = delay.kind,
          .time = delay.time,
          .calls = calls_,
          .thread = holds_up ? word_for_thread(*names_, thread) : "",
          .delay = length},
         std::move(text));
    return length;
  }

  void on_begin(const Names& names) override {
    names_ = &names;
    observer_->on_begin(names);
  }
  void on_reached(const Statement& statement) override {
    unstarted_ = std::holds_alternative<Call>(statement.action) ? &statement : nullptr;
  }
  void on_under_way(const Statement& /*statement*/, Instant /*time*/) override {
    unstarted_ = nullptr;
  }

  void on_observed(const Observation& observation, Instant time) override {
    account_.seen.cut_short = account_.seen.happenings.size() >= kMostHappenings;
    if (!account_.seen.cut_short) observer_->on_observed(observation, time);
    if (const auto* started = std::get_if<CallStarted>(&observation)) {
      ++calls_;
      ++open_calls_[started->invocation.thread];
      place_hold(started->invocation.thread,
                 fmt::format("line {}", line_of(started->invocation.call->span)));
    } else if (const auto* returned = std::get_if<CallReturned>(&observation)) {
      const Call& call = *returned->invocation.call;
      --open_calls_[returned->invocation.thread];
      place_hold(returned->invocation.thread,
                 fmt::format("its {} on line {} returns", call.spec->name, line_of(call.span)));
    } else if (const auto* event = std::get_if<ThreadEvent>(&observation)) {
      if (event->kind == Expect::Kind::signal)
        place_hold(event->thread, "it takes " + name_of_signal(event->info.signal));
      const bool is_tallied =
          event->kind == Expect::Kind::signal && scenario_.tallied.contains(event->info.signal);
      if (!account_.failure && !is_tallied)
        events_[Judge(scenario_, *names_).expect_line(*event)] = tell(*event);
    }
  }

  // The run goes on, since a call that then hangs is often what matters most.
  bool on_failure(const Failure& failure) override {
    if (!account_.failure) {
      account_.failure = failure;
      account_.consequence = tell(failure);
    } else if (failure.kind == Failure::Kind::no_return && !has_hung_) {
      account_.consequence += ", and " + tell(failure);
    }
    has_hung_ = has_hung_ || failure.kind == Failure::Kind::no_return;
    return true;
  }

 private:
  void note(ChoiceSetting setting, std::string text) {
    const auto is_elsewhere = [&](const ChoiceSetting& other) {
      return other.time != setting.time || other.calls != setting.calls;
    };
    if (!defaults_.empty() && is_elsewhere(defaults_.back())) defaults_.clear();
    if (text.empty()) return defaults_.push_back(std::move(setting));
    for (const ChoiceSetting& earlier : std::exchange(defaults_, {})) {
      if (earlier.kind == setting.kind && earlier.thread == setting.thread)
        account_.choices.push_back({earlier});
    }
    account_.choices.push_back({std::move(setting), std::move(text)});
  }

  bool is_about_to_call(Tid thread, Instant now) {
    if (unstarted_ == nullptr || open_calls_[thread] > 0) return false;
    const List<Alternative>& times = unstarted_->time.alternatives;
    return names_->value_of(*unstarted_->thread) == number_of(thread) &&
           (times.empty() || times.begin()->low <= now.since_zero().ns());
  }

  // A hold-up is best placed by what the thread does next.
  void place_hold(Tid thread, const std::string& next_step) {
    if (!to_place_ || to_place_->first != thread) return;
    const auto hold = std::ranges::find(account_.choices, to_place_->second, &ChoiceMade::text);
    hold->text += " before " + next_step;
    to_place_.reset();
  }

  size_t line_of(Span span) const { return scenario_.source->position_of(span).line; }
  std::string name_of_signal(Signal signal) const {
    return scenario_.config.profile.signals().name_of(signal);
  }

  std::string label(const Candidate& it) const {
    switch (it.kind) {
      case Candidate::Kind::thread: return names_->label(it.thread);
      case Candidate::Kind::signal: return name_of_signal(it.signal);
      case Candidate::Kind::timer: {
        const std::string owner = names_->label(Tid{it.timer.process});
        return names_->label(it.timer) + (owner == "main" ? "" : " of " + owner);
      }
      case Candidate::Kind::timeout: return "the time-out of " + names_->label(it.thread);
      case Candidate::Kind::cpu_event:
        return it.thread == Tid{} ? "a CPU timer" : "the turn of " + names_->label(it.thread);
      case Candidate::Kind::woken_threads: break;
    }
    return "the woken threads";
  }

  std::string tell(const Choice& choice, const Candidate& chosen) const {
    const std::string usual = label(choice.candidates.front());
    const std::string at = " at " + format_time(choice.time);
    if (chosen.kind == Candidate::Kind::woken_threads)
      return fmt::format("the woken threads run before {} expires{}", usual, at);
    switch (choice.kind) {
      case ChoiceKind::expiry:
        return fmt::format("{} expires before {}{}", label(chosen), usual, at);
      case ChoiceKind::taker:
        return fmt::format("{} goes to {} rather than {}{}", name_of_signal(chosen.signal),
                           label(chosen), usual, at);
      case ChoiceKind::signal:
        return fmt::format("{} dequeues {} before {}{}", names_->label(chosen.thread),
                           label(chosen), usual, at);
      default: return fmt::format("{} runs before {}{}", label(chosen), usual, at);
    }
  }

  std::string tell(const ThreadEvent& event) const {
    const std::string signal = name_of_signal(event.info.signal);
    if (event.kind == Expect::Kind::callback) return "a callback starts";
    if (event.kind == Expect::Kind::killed) return signal + " kills " + names_->label(event.thread);
    return names_->label(event.thread) + " takes " + signal;
  }

  std::string tell(const Failure& failure) const {
    const auto event = events_.find(failure.actual);
    if (failure.kind == Failure::Kind::unclaimed && event != events_.end()) {
      return event->second + (unstarted_ != nullptr ? " first" : ", which no line expects");
    }
    if (failure.kind == Failure::Kind::no_return)
      return fmt::format("{} never returns", std::get<Call>(failure.statement->action).spec->name);
    return fmt::format("line {} fails: {}", line_of(failure.where), failure.message);
  }

  const Scenario& scenario_;
  Account& account_;
  ScheduleReader answers_;
  std::unique_ptr<RunListener> observer_;
  const Names* names_ = nullptr;
  int64_t calls_ = 0;
  std::vector<ChoiceSetting> defaults_;  // Given since the last choice, call or passing of time.
  const Statement* unstarted_ = nullptr;
  std::map<Tid, int64_t> open_calls_;
  std::optional<std::pair<Tid, std::string>> to_place_;  // A hold-up, by its text so far.
  std::map<std::string, std::string> events_;            // In words, by the line that claims each.
  bool has_hung_ = false;
};

}  // namespace

Account account_for(const Witness& witness, const Source& source, const Profile& profile,
                    const SearchOptions& options) {
  Account account{witness};
  Scenario scenario = *parse(source, witness.profile);
  const Profile& system = scenario.config.profile;
  for (const RuleInfo* rule : differing_rules(parse(source, profile)->config.profile, system))
    account.rules.push_back(rule_setting(*rule, system));

  options.set_limits(scenario);
  scenario.tolerance = options.delay;
  scenario.config.max_steps = std::min(scenario.config.max_steps, 5'000 + 20 * witness.work);
  Accountant accountant(scenario, account);
  simulate(scenario, accountant, nullptr, &accountant);
  if (account.failure) account.failure->statement = nullptr;  // It is in `scenario`.
  return account;
}

}  // namespace timersim
