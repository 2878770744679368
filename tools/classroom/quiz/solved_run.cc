#include "tools/classroom/quiz/solved_run.h"

#include <algorithm>
#include <utility>

#include "tools/language/parser.h"
#include "tools/machines/model/simulator.h"

namespace timersim {

// Keeps what ties the story's steps to the scenario's lines.
class SolvedRun::Recorder : public TraceView {
 public:
  Recorder(const Scenario& scenario, const MakeWriter& make_writer)
      : TraceView(scenario, make_writer), source_(*scenario.source) {}

  void on_observed(const Observation& observation, Instant time) override {
    TraceView::on_observed(observation, time);
    if (const auto* started = std::get_if<CallStarted>(&observation))
      calls[source_.position_of(started->invocation.call->span).line] = started->invocation.call;
  }
  void on_claimed(const Statement& statement, const ThreadEvent& event,
                  int64_t /*serial*/) override {
    claims[source_.position_of(statement.span).line] = event;
  }

  std::map<size_t, const Call*> calls;
  std::map<size_t, ThreadEvent> claims;

 private:
  const Source& source_;
};

SolvedRun::SolvedRun(std::string text)
    : source_("quiz", std::move(text)),
      scenario_(parse(source_, *profiles_of(source_).front()).value()) {
  recorder_ = std::make_unique<Recorder>(scenario_, [&](const TraceSubject& subject) {
    auto story = std::make_unique<Story>(subject);
    story_ = story.get();
    return story;
  });
  machine_ = make_simulator(scenario_, recorder_.get());
  check(scenario_, *machine_, *recorder_);
}

SolvedRun::~SolvedRun() = default;

template <typename Test>
Steps SolvedRun::select(Moment from, Moment to, Test test) const {
  Steps found;
  for (const Step& step : story_->steps()) {
    if (step.moment > from && step.moment <= to && test(step)) found.push_back(&step);
  }
  return found;
}

const Step& SolvedRun::step_of_line(size_t line) const {
  const auto claim = recorder_->claims.find(line);
  const auto is_wanted = [&](const Step& step) {
    if (claim == recorder_->claims.end()) return step.kind == Step::Kind::call && step.line == line;
    const ThreadEvent& event = claim->second;
    return step.event.fact ==
               (event.kind == Expect::Kind::killed ? Fact::killed : Fact::delivered) &&
           step.event.signal == event.info.signal && Pid{step.event.process} == event.process &&
           step.moment.time == event.time;
  };
  return *select({}, {Instant::never()}, is_wanted).at(0);
}

const Call& SolvedRun::call_of(const Step& start) const { return *recorder_->calls.at(start.line); }

const Step& SolvedRun::return_of(const Step& start) const {
  const Steps late = select(start.moment, {Instant::never()}, [&](const Step& step) {
    return step.kind == Step::Kind::late_return && step.line == start.line;
  });
  return late.empty() ? start : *late.front();
}

const Step& SolvedRun::call_at(Moment moment) const {
  const Steps all = select({}, moment, [](auto& step) { return step.kind == Step::Kind::call; });
  return *all.at(all.size() - 1);
}

const TimerHistory* SolvedRun::timer(std::string_view label, const ProcessHistory& process) const {
  const std::deque<TimerHistory>& all = story_->kernel().timers();
  const auto found = std::ranges::find_if(all, [&](const TimerHistory& one) {
    return one.label == label &&
           (one.ref.kind != TimerRef::Kind::interval || one.process == &process);
  });
  return found != all.end() ? &*found : nullptr;
}

Steps SolvedRun::calls(CallId id, Moment from, Moment to) const {
  return select(from, to, [&](const Step& step) {
    return step.kind == Step::Kind::call && call_of(step).spec->id == id;
  });
}

Steps SolvedRun::events(Fact fact, Moment from, Moment to) const {
  return select(from, to, [&](const Step& step) {
    return (step.kind == Step::Kind::event || step.kind == Step::Kind::skipped) &&
           step.event.fact == fact;
  });
}

Steps SolvedRun::events(Fact fact, const TimerHistory& timer, Moment from, Moment to) const {
  Steps found = events(fact, from, to);
  std::erase_if(found, [&](const Step* step) { return step->timer != &timer; });
  return found;
}

Steps SolvedRun::events(Fact fact, Signal signal, const ProcessHistory& process, Moment to) const {
  Steps found = events(fact, {}, to);
  std::erase_if(found, [&](const Step* step) {
    return Pid{step->event.process} != process.id ||
           (step->timer != nullptr ? step->timer->signal : step->event.signal) != signal;
  });
  return found;
}

std::vector<Stretch> stretches_of(const ThreadHistory& thread, ThreadHistory::Activity activity,
                                  Instant end) {
  std::vector<Stretch> stretches;
  const auto& entries = thread.state.entries();
  for (size_t i = 0; i < entries.size(); ++i) {
    const Instant from = entries[i].from.time;
    const Instant to = i + 1 < entries.size() ? std::min(entries[i + 1].from.time, end) : end;
    if (entries[i].value.activity != activity || from >= to) continue;
    if (stretches.empty() || stretches.back().to < from) stretches.push_back({from});
    stretches.back().to = to;
  }
  return stretches;
}

}  // namespace timersim
