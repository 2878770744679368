#include "tools/analysis/explore/trial.h"

#include <algorithm>
#include <boost/unordered/unordered_flat_map.hpp>
#include <utility>

#include "tools/machines/model/simulator.h"

namespace timersim {
namespace {

// The same on every platform, which std::hash is not.
template <typename... Parts>
Digest digest(Parts... parts) {
  Digest all = 0;
  const auto add = [&](Digest part) {
    all = (all + part + 1) * 0x9e37'79b9'7f4a'7c15;
    all = (all ^ all >> 32) * 0xd6e8'feb8'6659'fd93;
    all ^= all >> 29;
  };
  (add(static_cast<Digest>(parts)), ...);
  return all;
}

Digest digest_of(Instant time) { return static_cast<Digest>(time.since_zero().ns()); }
Digest digest_of(const TimerRef& timer) { return digest(timer.kind, timer.process, timer.id); }
Digest digest_of(const Candidate& it) {
  return digest(it.kind, it.thread, digest_of(it.timer), it.signal);
}

// A history in which only steps of the same strand have an order.
class Strands {
 public:
  void add(Digest strand, Digest step) {
    Digest& last = strands_[strand];
    sum_ -= last;
    last = digest(strand, last, step);
    sum_ += last;
  }
  // A step that comes after all so far, and before all to come.
  void add_barrier(Digest step) {
    sum_ = digest(sum_, step);
    strands_.clear();
  }
  Digest value() const { return sum_; }

 private:
  boost::unordered_flat_map<Digest, Digest> strands_;
  Digest sum_ = 0;
};

enum class Strand : uint8_t { thread, timer, signal, line, events, run_queue };

bool expects_of_any_thread(const std::vector<Statement>& block) {
  return std::ranges::any_of(block, [](const Statement& statement) {
    const auto* const repeat = std::get_if<Repeat>(&statement.action);
    return repeat != nullptr ? expects_of_any_thread(repeat->body) : !statement.thread;
  });
}

class TrialRecorder final : public Chooser, public RunListener, public TraceListener {
 public:
  TrialRecorder(const Scenario& scenario, const Schedule& schedule, TrialOptions options)
      : scenario_(scenario), horizon_(options.horizon), watch_(options.watch), answers_(schedule) {}

  Trial run() && {
    trial_.failure = simulate(scenario_, *this, this, this);
    // A line that waits for ever is an outcome like another, and so are the steps that it runs out
    // of.
    if (horizon_) trial_.failure.reset();
    const Digest verdict =
        trial_.failure ? digest(trial_.failure->kind, trial_.failure->where.begin) : 0;
    // How much an endless run has seen depends only on where it was stopped.
    const bool is_endless = trial_.failure && trial_.failure->kind == Failure::Kind::limit_reached;
    trial_.outcome = digest(is_endless ? 0 : seen_.value(), verdict);
    trial_.exact = digest(trial_.exact, verdict);
    list_periods();
    std::ranges::sort(trial_.times);
    trial_.times.erase(std::unique(trial_.times.begin(), trial_.times.end()), trial_.times.end());
    return std::move(trial_);
  }

  size_t choose(const Choice& choice) override {
    if (is_past_horizon(choice.time)) return 0;
    Digest all = 0;
    for (const Candidate& candidate : choice.candidates) all += digest_of(candidate);
    trial_.work += std::ssize(choice.candidates);
    trial_.order = digest(trial_.order, all);
    const size_t answer = std::min(
        static_cast<size_t>(ask({choice.kind, choice.time, choice.candidates.size()}, all)),
        choice.candidates.size() - 1);
    // The others show in what follows at once, but a handler is only stacked for now.
    const Candidate& chosen = choice.candidates[answer];
    if (choice.kind == ChoiceKind::signal)
      history_.add(digest(Strand::thread, chosen.thread), digest_of(chosen));
    return answer;
  }

  Duration delay(const Delay& delay) override {
    if (is_past_horizon(delay.time)) return {};
    if (!scenario_.tolerance.is_zero()) {
      for (const Instant deadline : delay.deadlines()) note_time(deadline);
    }
    const Digest subject = digest_of(delay.subject);
    const int64_t answer =
        ask({.kind = delay.kind, .time = delay.time, .is_repeat = delay.is_repeat}, subject);
    history_.add(
        delay.kind == ChoiceKind::hold ? digest(Strand::thread, delay.subject.thread) : subject,
        digest(digest_of(delay.time), answer));
    return Duration(answer);
  }

  void on_trace(const TraceEvent& event) override {
    if (watch_ != nullptr) watch_->on_trace(event);
    if (event.fact >= Fact::held_up) return;  // Only an echo of an answer.
    if (is_past_horizon(event.time)) return;
    ++trial_.work;
    const Digest what = digest(event.fact, event.process, event.thread, digest_of(event.timer),
                               event.signal, event.count);
    trial_.order = digest(trial_.order, what);
    history_.add(event.signal != 0           ? digest(Strand::signal, event.process, event.signal)
                 : event.timer != TimerRef{} ? digest(Strand::timer, digest_of(event.timer))
                                             : digest(Strand::thread, event.thread),
                 digest(what, digest_of(event.time), event.value.ns()));
    if (event.fact == Fact::armed && !scenario_.tolerance.is_zero()) armings_.push_back(event);
  }

  void on_change(const StateChange& change) override {
    if (watch_ != nullptr) watch_->on_change(change);
    if (scenario_.config.cpus != 0 && change.change <= Change::idles)
      history_.add(digest(Strand::run_queue), digest(change.change, change.thread));
  }

  void on_begin(const Names& names) override {
    names_ = &names;
    if (watch_ != nullptr) watch_->on_begin(names);
  }
  void on_reached(const Statement& statement) override {
    if (watch_ != nullptr) watch_->on_reached(statement);
  }
  bool on_failure(const Failure& failure) override {
    return horizon_ && is_only_unexpected(failure);
  }
  void on_under_way(const Statement& statement, Instant time) override {
    note_time(time);
    if (const auto* wait = std::get_if<Wait>(&statement.action))
      note_time((wait->until ? Instant() : time) + wait->duration);
  }

  void on_observed(const Observation& observation, Instant time) override {
    if (watch_ != nullptr) watch_->on_observed(observation, time);
    if (is_past_horizon(time)) return;
    note_time(time);
    if (const auto* started = std::get_if<CallStarted>(&observation)) {
      const Digest call = digest(started->invocation.call->span.begin, started->invocation.thread);
      history_.add_barrier(digest(call, digest_of(time)));
      trial_.order = digest(trial_.order, call);
    } else if (const auto* returned = std::get_if<CallReturned>(&observation)) {
      const auto& [call, thread, process, is_scripted] = returned->invocation;
      Outcome outcome = returned->outcome;
      // Ids are arbitrary. Where the file cares, the verdict shows it.
      if (call->spec->creates()) outcome = {.error = outcome.error};
      see(digest(Strand::line, call->span.begin, thread), digest(Strand::thread, thread), outcome,
          is_a_time(call->spec->result), process, time);
    } else if (const auto* event = std::get_if<ThreadEvent>(&observation)) {
      const bool is_callback = event->kind == Expect::Kind::callback;
      see(digest(Strand::events, event->kind, is_callback ? Tid{} : event->thread),
          events_have_one_order_ ? digest(Strand::events) : digest(Strand::thread, event->thread),
          Outcome::of_signal(event->info), /*result_is_a_time=*/false, event->process, time);
    }
  }

 private:
  bool is_past_horizon(Instant time) const { return horizon_ && time > *horizon_; }

  int64_t ask(AskedQuestion question, Digest about) {
    const Digest asked = digest(question.kind, digest_of(question.time), about);
    question.state = digest(history_.value(), asked);
    trial_.exact =
        digest(trial_.exact, question.kind, digest_of(question.time), question.candidates);
    trial_.questions.push_back(question);
    note_time(question.time);
    return answers_.next();
  }

  void see(Digest place, Digest strand, const Outcome& outcome, bool result_is_a_time, Pid process,
           Instant time) {
    Digest untimed = digest(outcome.error, result_is_a_time ? 0 : outcome.result);
    Digest times = digest(digest_of(time), outcome.result);
    for (const FieldValue& field : outcome.fields) {
      Digest& part = is_a_time(type_of(field.field)) ? times : untimed;
      part = digest(part, field.field, portable_value(field, process));
    }
    seen_.add(place, untimed);
    history_.add(strand, digest(place, untimed, times));
    trial_.order = digest(trial_.order, place, untimed);
    trial_.exact = digest(trial_.exact, place, untimed, times);
  }

  // Systems differ in timers' ids and in an interval timer's code, and few files care.
  Digest portable_value(FieldValue field, Pid process) const {
    if (field.field == Field::code && field.value == static_cast<int>(SignalCode::no_info))
      return static_cast<Digest>(SignalCode::kernel);
    if (field.field != Field::timer) return static_cast<Digest>(field.value);
    const auto name = names_->current_name(Type::timer, process, static_cast<int>(field.value));
    Digest letters = 0;
    for (const char letter : name.value_or(""))
      letters = digest(letters, static_cast<unsigned char>(letter));
    return letters;
  }

  void note_time(Instant time) {
    ++trial_.work;
    if (!scenario_.tolerance.is_zero()) trial_.times.push_back(time);
  }

  // The kernel has no event for the periods of a timer whose signal waits, yet each is an overrun.
  void list_periods() {
    constexpr int64_t kMostPeriods = 10'000;
    if (trial_.questions.empty()) return;
    const Instant end = trial_.questions.back().time + scenario_.tolerance;
    int64_t periods = 0;
    for (const TraceEvent& armed : armings_) {
      Instant due = std::max(armed.time + armed.value, armed.time);
      for (note_time(due); armed.interval > 0_ns && due < end; note_time(due)) {
        due = due + armed.interval;
        if (++periods <= kMostPeriods) continue;
        trial_.has_all_times = false;
        break;
      }
    }
  }

  const Scenario& scenario_;
  const std::optional<Instant> horizon_;
  PortabilityWatch* const watch_;
  const bool events_have_one_order_ = expects_of_any_thread(scenario_.statements);
  ScheduleReader answers_;
  const Names* names_ = nullptr;
  Strands history_;
  Strands seen_;
  std::vector<TraceEvent> armings_;
  Trial trial_;
};

}  // namespace

bool is_a_time(Type type) {
  return type == Type::duration || type == Type::reading || type == Type::microseconds;
}

bool is_only_unexpected(const Failure& failure) {
  using enum Failure::Kind;
  return failure.kind == mismatch || failure.kind == unclaimed || failure.kind == died_in_call;
}

Trial run_trial(const Scenario& scenario, const Schedule& schedule, TrialOptions options) {
  return TrialRecorder(scenario, schedule, options).run();
}

}  // namespace timersim
