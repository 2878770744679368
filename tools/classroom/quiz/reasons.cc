#include "tools/classroom/quiz/reasons.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "tools/language/format.h"

template <>
struct fmt::formatter<timersim::Duration> : formatter<std::string> {
  auto format(timersim::Duration duration, format_context& out) const {
    return formatter<std::string>::format(timersim::format_duration(duration), out);
  }
};
template <>
struct fmt::formatter<timersim::Instant> : formatter<std::string> {
  auto format(timersim::Instant time, format_context& out) const {
    return formatter<std::string>::format(timersim::format_time(time), out);
  }
};

namespace timersim {
namespace {

using Activity = ThreadHistory::Activity;

Duration as_written(const TimeArgument& time) { return 1_s * time.seconds + 1_ns * time.fraction; }

std::string times(int64_t count) {
  return count == 1 ? "once" : count == 2 ? "twice" : fmt::format("{} times", count);
}

// "a, b and c"
std::string in_a_row(std::vector<std::string> items) {
  const std::string last = items.back();
  items.pop_back();
  return items.empty() ? last : fmt::format("{} and {}", fmt::join(items, ", "), last);
}

// One step may stand for many overruns or lost expiries.
int64_t expiries_in(const Steps& steps) {
  int64_t count = 0;
  for (const Step* step : steps) count += step->event.count;
  return count;
}

bool mentions(std::string_view text, std::string_view word) {
  return text.find(word) != std::string_view::npos;
}

Duration time_spent(const ThreadHistory& thread, Activity activity, Instant end) {
  Duration total;
  for (const auto& [from, to] : stretches_of(thread, activity, end)) total += to - from;
  return total;
}

class Reasoner {
 public:
  Reasoner(const SolvedRun& run, size_t line, std::string_view asked)
      : run_(run), asked_(asked), step_(run.step_of_line(line)) {}

  std::string reason() && {
    step_.kind == Step::Kind::call ? call() : arrival(step_);
    return std::move(text_);
  }

 private:
  void call() {
    switch (run_.call_of(step_).spec->id) {
      case CallId::alarm: return alarm_remainder();
      case CallId::getitimer:
      case CallId::setitimer: return setting(timer(""));
      case CallId::timer_delete:
      case CallId::timer_gettime:
        return asks("value") ? setting(timer("timer ")) : validity(*timer("timer "));
      case CallId::timer_getoverrun: return last_overrun(*timer("timer "));
      case CallId::read: return read(*timer("timerfd "));
      case CallId::sigwaitinfo: return arrival(taken_by_call());
      case CallId::sigpending: return pending_signals();
      case CallId::count: return deliveries();
      case CallId::sleep: return whole_seconds_of_sleep();
      case CallId::nanosleep:
      case CallId::clock_nanosleep: return end_of_sleep();
      case CallId::clock_gettime: return clock_reading();
      case CallId::compute: return end_of_computing();
      default: return;
    }
  }

  // ---- Words, and the line that is asked about ----

  template <typename... Values>
  void say(fmt::format_string<Values...> sentence, Values&&... values) {
    const size_t start = text_.empty() ? 0 : text_.append(" ").size();
    text_ += fmt::format(sentence, std::forward<Values>(values)...);
    if (text_.compare(start, 5, "timer") == 0) text_[start] = 'T';
  }

  template <typename Thing>
  std::string name(const Thing& thing) const {
    return story_.label_of(thing);
  }
  bool asks(std::string_view field) const { return mentions(asked_, fmt::format("{}=?", field)); }
  Instant now() const { return step_.moment.time; }
  // What a call changes has the call's own moment.
  Moment before() const { return {now(), step_.moment.serial - 1}; }
  const ProcessHistory& process() const {
    return step_.thread != nullptr ? *step_.thread->process : *step_.process;
  }
  static std::string_view first_argument(const Step& start) {
    const size_t open = start.text.find('(') + 1;
    return start.text.substr(open, start.text.find_first_of(",)") - open);
  }
  const TimerHistory* timer(std::string_view kind) const {
    return run_.timer(fmt::format("{}{}", kind, first_argument(step_)), process());
  }
  const Step& creation_of(const TimerHistory& timer) const {
    return run_.call_at(timer.state.entries().at(1).from);
  }
  // The last by this process, or null.
  const Step* own_call(CallId id, Moment from, Moment to) const {
    const Step* last = nullptr;
    for (const Step* step : run_.calls(id, from, to)) {
      if (step->thread->process == &process()) last = step;
    }
    return last;
  }
  static std::string clock_step(const Step& step) {
    const Duration by = step.event.value;
    return fmt::format("At {} the clock is set {} by {}", step.moment.time,
                       by < 0_ns ? "back" : "forward", std::max(by, 0_ns - by));
  }

  // ---- Deadlines ----

  // How the timer came by the deadline that it had at `then`.
  void deadline(const TimerHistory& timer, Moment then) {
    const Steps armings = run_.events(Fact::armed, timer, {}, then);
    const Step& armed = *armings.back();
    arming(armed, armings.size() > 1);
    const Steps steps = run_.events(Fact::clock_set, armed.moment, then);
    const bool moves = armed.clock == TimeBase::time_of_day;
    for (const Step* step : steps) {
      say("{}, which {}.", clock_step(*step),
          !moves                     ? "does not move a relative deadline"
          : step->event.value < 0_ns ? "makes an absolute deadline that much later"
                                     : "brings an absolute deadline that much nearer");
    }
    const Instant due = timer.state.at(then).due;
    const bool has_reloaded = !run_.events(Fact::reloaded, timer, armed.moment, then).empty();
    if (has_reloaded && moves && !steps.empty()) {
      Duration reading = due.since_zero();
      for (const Step* step : steps) reading += step->event.value;
      say("Deadlines stay whole intervals apart on that clock, so the next is when it reads "
          "start+{}, which is at {}.",
          reading, due);
    } else if (has_reloaded) {
      say("Deadlines stay whole intervals apart, however late an expiry is seen to, so the next "
          "is at {}.",
          due);
    } else if (moves && !steps.empty() && due > steps.back()->moment.time) {
      say("So it is due at {}.", due);
    }
  }

  void arming(const Step& armed, bool replaces) {
    const Step& setter = run_.call_at(armed.moment);
    const Call& call = run_.call_of(setter);
    const bool by_another =
        setter.thread != process().threads.front() && setter.thread->process == &process();
    const Duration interval = armed.event.interval;
    if (call.spec->id == CallId::timer_settime && !story_.subject().profile.highres) {
      const auto& [value, period] = std::get<SettingArgument>(call.arguments[2]);
      if (as_written(value) != armed.event.value) {
        say("This system rounds times up to whole ticks of {}, so that no timer is early: {} "
            "becomes {}, and {} becomes {}.",
            story_.subject().profile.tick_length(), as_written(value), armed.event.value,
            as_written(period), interval);
      }
    }
    say("{} was {}set at {}, by {}{}, to expire at {}{}.", name(*armed.timer),
        replaces ? "last " : "", armed.moment.time, by_another ? name(*setter.thread) + "'s " : "",
        call.spec->name, armed.moment.time + armed.event.value,
        interval.is_zero() ? "" : fmt::format(" and then every {}", interval));
    if (replaces) say("That replaced its earlier setting.");
    if (step_.thread != setter.thread && setter.thread->process == &process() &&
        armed.timer->ref.kind == TimerRef::Kind::interval && step_.kind == Step::Kind::call) {
      say("The threads of a process share that timer.");
    }
  }

  void expiry(const Step& expired) {
    const TimerHistory& timer = *expired.timer;
    const Instant time = expired.moment.time;
    if (expired.clock == TimeBase::cpu) {
      cpu_limit(timer);
      const Duration tick = story_.subject().profile.tick_length();
      const bool own = is_on_thread_clock(timer);
      const ThreadHistory& owner = *creation_of(timer).thread;
      const Duration earlier = cpu_clock(owner, own, time - tick).first;
      const auto [used, shares] = cpu_clock(owner, own, time);
      say("At the tick at {} that clock has counted only {}, and at the next it has {}{}.",
          time - tick, earlier, used, shares);
      return say("So the timer fires at {}.", time);
    }
    deadline(timer, {time, expired.moment.serial - 1});
    if (expired.cause == Step::Cause::tick) {
      next_tick(expired.since);
    } else if (!run_.events(Fact::clock_set, {time}, expired.moment).empty()) {
      say("The clock has then reached that deadline, so the timer expires at once.");
    }
  }

  void next_tick(Instant due) {
    const Duration tick = story_.subject().profile.tick_length();
    say("Deadlines are noticed only at ticks, {} apart, and the first at or after {} is at {}.",
        tick, due, due.since_zero().rounded_up(tick));
  }

  // ---- What is left of a timer ----

  Duration time_left(const TimerHistory* timer) {
    const Steps armings =
        timer != nullptr ? run_.events(Fact::armed, *timer, {}, before()) : Steps{};
    if (armings.empty()) {
      say("A child starts with its interval timers off, and {} has not set this one, so the time "
          "left is 0.",
          name(process()));
      return {};
    }
    const Moment set = armings.back()->moment;
    if (timer->clock == TimeBase::cpu) {
      const Duration limit = cpu_limit(*timer);
      const auto [used, shares] =
          cpu_clock(*creation_of(*timer).thread, is_on_thread_clock(*timer), now());
      say("That clock has counted {}{}, which leaves {}.", used, shares, limit - used);
      return limit - used;
    }
    if (const Steps off = run_.events(Fact::disarmed, *timer, set, before()); !off.empty()) {
      say("{} was turned off at {}, by a value of 0, so the time left is 0.", name(*timer),
          off.back()->moment.time);
      return {};
    }
    deadline(*timer, before());
    const TimerHistory::State& state = timer->state.at(before());
    if (state.phase != TimerHistory::Phase::armed) {
      say("It has gone off, so the time left is 0.");
      return {};
    }
    if (const Step* fork = own_call(CallId::fork, set, before()))
      say("The fork at {} left it with the parent.", fork->moment.time);
    if (const Step* exec = own_call(CallId::exec, set, before()))
      say("An interval timer runs on through the exec at {}.", exec->moment.time);
    say("At {} that leaves {}.", now(), state.due - now());
    return state.due - now();
  }

  void setting(const TimerHistory* timer) {
    time_left(timer);
    if (!asks("interval")) return;
    const Step& armed = *run_.events(Fact::armed, *timer, {}, before()).back();
    const bool by_alarm = run_.call_of(run_.call_at(armed.moment)).spec->id == CallId::alarm;
    say("{}he interval is {}.", by_alarm ? "alarm makes the timer fire only once, so t" : "T",
        armed.event.interval);
  }

  void alarm_remainder() {
    const Duration left = time_left(run_.timer("ITIMER_REAL", process()));
    const int64_t nearest = (left + 500_ms) / 1_s;
    if (nearest == 0 && !left.is_zero()) {
      say("That would round to 0, which means that there was no alarm, so alarm returns 1.");
    } else if (left != 1_s * nearest) {
      say("Linux rounds that to the nearest second, so alarm returns {}.", nearest);
    } else {
      say("So alarm returns {}.", nearest);
    }
  }

  void validity(const TimerHistory& timer) {
    const std::string owner = name(*timer.process);
    if (timer.process != &process()) {
      return say(
          "{} belongs to {}, and a child has none of its parent's POSIX timers. So in {} the "
          "call gives EINVAL.",
          timer.label, owner, name(process()));
    }
    const Moment made = creation_of(timer).moment;
    if (const Steps gone = run_.events(Fact::deleted, timer, made, before()); !gone.empty()) {
      return say(
          "exec deletes the POSIX timers of the process that calls it, and {} called it at {}. So "
          "the call gives EINVAL.",
          owner, gone.back()->moment.time);
    }
    say("{} belongs to {}, which makes this call.", timer.label, owner);
    if (const Step* fork = own_call(CallId::fork, made, before()))
      say("The fork at {} left it with the parent.", fork->moment.time);
    for (const Step* exec : run_.calls(CallId::exec, made, before()))
      say("The exec at {} was in another process, {}.", exec->moment.time, name(*exec->thread));
    say("So the call gives 0.");
  }

  // ---- A signal's way from its timer ----

  const Step& taken_by_call() const {
    for (const Step* step : run_.events(Fact::accepted, step_.moment, {Instant::never()})) {
      if (step->thread == step_.thread) return *step;
    }
    return step_;
  }

  const Step& expiry_behind(const Step& taken) const {
    return *run_.events(Fact::expired, taken.event.signal, process(), taken.moment).back();
  }

  void arrival(const Step& taken) {
    const Step& expired = expiry_behind(taken);
    const Instant time = taken.moment.time;
    const std::string signal = story_.name_of(taken.event.signal);
    expiry(expired);
    if (time > expired.moment.time) {
      const bool in_handler = taken.thread->state.at(expired.moment).handler != 0;
      say("{} then stays pending until {}, when {}.", signal, time,
          taken.event.fact == Fact::accepted ? "this call takes it"
          : in_handler                       ? "the handler's last run ends and unblocks it"
                                             : "it is unblocked");
    } else if (expired.clock != TimeBase::cpu) {
      say("So {} comes at {}.", signal, time);
    }
    if (asks("overrun")) overruns(expired, taken);
    if (asked_.ends_with("expect ?")) fate_and_rivals(taken, *expired.timer);
  }

  void overruns(const Step& expired, const Step& taken) {
    const Steps skipped = run_.events(Fact::overrun, *expired.timer, expired.moment, taken.moment);
    const int64_t count = expiries_in(skipped);
    if (count == 0) return say("No other deadline passes before it is taken, so its overrun is 0.");
    if (skipped.front()->kind != Step::Kind::skipped) {
      return say("The clock has jumped past {0} more of its deadlines, so the overrun is {0}.",
                 count);
    }
    const Instant first = skipped.front()->moment.time;
    say("Meanwhile the timer expires {} more, {}, and sends nothing. So the overrun is {}.",
        times(count),
        count == 1 ? fmt::format("at {}", first)
                   : fmt::format("from {} to {}", first, skipped.back()->moment.time),
        count);
  }

  // For a question that leaves the signal open.
  void fate_and_rivals(const Step& taken, const TimerHistory& sender) {
    for (const TimerHistory& other : story_.kernel().timers()) {
      if (&other == &sender || other.process != &process()) continue;
      const TimerHistory::State& state = other.state.at({taken.moment.time});
      if (state.phase == TimerHistory::Phase::armed)
        say("{} is not due until {}.", name(other), state.due);
      if (state.phase == TimerHistory::Phase::gone)
        say("{} was deleted by exec, and sends nothing.", name(other));
    }
    const Step* const exec = own_call(CallId::exec, {}, taken.moment);
    if (exec == nullptr) return;
    const std::string signal = story_.name_of(taken.event.signal);
    say("The exec at {} put {} back to its default action, {}.", exec->moment.time, signal,
        taken.event.fact == Fact::killed ? fmt::format("so the answer is 'killed {}'", signal)
                                         : "but the new program has set a handler in time");
  }

  void last_overrun(const TimerHistory& timer) {
    const Step& taken = *run_.events(Fact::delivered, timer, {}, before()).back();
    const Step& expired = expiry_behind(taken);
    say("The count is that of the last delivery, and not a running total. That signal was pending "
        "from {} to {}.",
        expired.moment.time, taken.moment.time);
    overruns(expired, taken);
  }

  // ---- Counting signals ----

  void deliveries() {
    const auto signal =
        static_cast<Signal>(std::get<Operand>(run_.call_of(step_).arguments[0]).number);
    const auto all = [&](Fact fact) { return run_.events(fact, signal, process(), before()); };
    const std::string called = story_.name_of(signal);
    const Steps queued = all(Fact::queued);
    const int64_t merged = std::ssize(all(Fact::merged));
    const int64_t unsent = expiries_in(all(Fact::lost));
    const int64_t overruns = expiries_in(all(Fact::overrun));
    const int64_t dropped = std::ssize(all(Fact::dropped));
    const int64_t expiries = std::ssize(all(Fact::expired)) + unsent + overruns;
    const int64_t sent = std::ssize(queued) + merged + unsent + overruns - expiries;

    const Steps armings = all(Fact::armed);
    if (!armings.empty()) expiries_so_far(*armings.back(), expiries);
    if (sent > 0) {
      say("{} has been {} {}.", called, armings.empty() ? "sent" : "raised", times(sent));
    } else if (armings.empty()) {
      say("{} has not been sent.", called);
    }
    if (merged + unsent + overruns > 0) {
      const bool stopped = std::ranges::count(queued, Step::Cause::stopped, &Step::cause) > 0;
      const int64_t missed = merged + unsent + overruns;
      say("While {}, one {} was pending and {} more came. {}.",
          stopped ? "the process was stopped" : "it was blocked", called, missed,
          overruns > 0
              ? fmt::format("A POSIX timer counts such expiries, so the overruns come to {}",
                            overruns)
              : fmt::format("A standard signal does not queue, so {} lost",
                            missed == 1 ? "that one was" : "those were"));
    } else if (asks("overruns")) {
      say("None came while its signal was pending, so the overruns come to 0.");
    } else if (dropped == 0 && expiries + sent > 1) {
      say("None was lost.");
    }
    what_was_kept(queued);
    if (dropped > 0) say("Ignoring the signal threw away {} that had been pending.", dropped);
    say("So the count is {}.", expiries + sent - merged - unsent - overruns - dropped);
  }

  void expiries_so_far(const Step& armed, int64_t expiries) {
    const TimerHistory& timer = *armed.timer;
    const Duration interval = armed.event.interval;
    if (armed.clock == TimeBase::cpu) {
      const Duration user = time_spent(*step_.thread, Activity::computing, now());
      const Duration system = time_spent(*step_.thread, Activity::computing_in_kernel, now());
      const std::string counted =
          timer.label == "ITIMER_VIRTUAL"
              ? fmt::format("only the {} in user mode", user)
              : fmt::format("the {} in user mode and the {} in the kernel", user, system);
      return say("{} counts {}. With a period of {}, it has expired {}.", name(timer), counted,
                 interval, times(expiries));
    }
    if (!interval.is_zero()) {
      return say("{} is due at {} and then every {} of elapsed time, so by {} it has expired {}.",
                 name(timer), armed.moment.time + armed.event.value, interval, now(),
                 times(expiries));
    }
    say("The alarm has {}.", expiries == 0 ? "not gone off" : "gone off " + times(expiries));
    const Steps cancelled = run_.events(Fact::disarmed, timer, {}, before());
    if (!cancelled.empty()) say("It was cancelled in time {}.", times(std::ssize(cancelled)));
  }

  // The signals that one might think were lost.
  void what_was_kept(const Steps& queued) {
    const auto any = [&](auto test) { return std::ranges::any_of(queued, test); };
    if (any([](const Step* step) { return step->earlier > 0; }))
      say("Real-time signals queue while they are blocked.");
    if (!queued.empty() && !any([](const Step* step) { return step->cause != Step::Cause::none; }))
      say("The signal was never blocked, so each was delivered at once.");
    for (const Step* step : queued) {
      if (step->timer == nullptr) continue;
      const auto is_pending = [&](const Step& then) {
        const QueueHistory::State& state = step->queue->state.at(then.moment);
        return state.count > 0 && state.since == step->moment.time;
      };
      for (const Step* alarm : run_.calls(CallId::alarm, step->moment, before())) {
        if (!is_pending(*alarm)) continue;
        say("alarm(0) at {} did not take back the signal that was pending.", alarm->moment.time);
      }
      for (const Step* raise : run_.calls(CallId::raise, step->moment, before())) {
        if (!is_pending(*raise)) continue;
        say("The one raised then was kept too, since it was pending for the thread, and the "
            "alarm's for the process.");
      }
    }
  }

  void pending_signals() {
    SignalSet pending;
    for (const QueueHistory& queue : story_.kernel().queues()) {
      const std::string signal = story_.name_of(queue.signal);
      const bool waits = queue.state.at(before()).count > 0;
      if (queue.process != &process()) {
        if (!waits) continue;
        say("{} is pending for {}, but a child starts with nothing pending.", signal,
            name(*queue.process));
      } else if (waits) {
        pending.add(queue.signal);
        say("{} was sent to {} while blocked, and still waits.", signal, name(process()));
      } else if (!run_.events(Fact::delivered, queue.signal, process(), before()).empty()) {
        say("{} is not blocked, so it was delivered at once.", signal);
      }
    }
    say("So the set is {}.", format_signal_set(pending, story_.subject().profile.signals()));
  }

  // ---- timerfds ----

  void read(const TimerHistory& timer) {
    const Step& end = run_.return_of(step_);
    const Step& made = creation_of(timer);
    const Step& armed = *run_.events(Fact::armed, timer, {}, before()).back();
    if (const Step* exec = own_call(CallId::exec, made.moment, before())) {
      if (mentions(made.text, "TFD_CLOEXEC")) {
        return say(
            "The descriptor has TFD_CLOEXEC, so {}'s exec at {} closed it there. The read gives "
            "EBADF.",
            name(process()), exec->moment.time);
      }
      say("Without TFD_CLOEXEC, the descriptor stays open through exec.");
    }
    const Steps steps = run_.events(Fact::clock_set, step_.moment, end.moment);
    if (!steps.empty() && mentions(run_.call_at(armed.moment).text, "CANCEL_ON_SET")) {
      return say("{}. With TFD_TIMER_CANCEL_ON_SET, any step ends a read at once with ECANCELED.",
                 clock_step(*steps.front()));
    }
    const Moment from = last_read(timer, armed);
    const Moment to{end.moment.time, INT64_MAX};
    const Steps expired = run_.events(Fact::expired, timer, from, to);
    const int64_t count =
        std::ssize(expired) + expiries_in(run_.events(Fact::overrun, timer, from, to));
    if (count == 0) {
      return say("The timer has not expired since then, so with TFD_NONBLOCK this gives EAGAIN.");
    }
    const Instant first = expired.front()->moment.time;
    if (first > now()) {
      say("There is no expiry to report, so the read waits.");
      expiry(*expired.front());
      return say("So the read gives {}, at {}.", count, first);
    }
    const Duration period = armed.event.interval;
    say("The timer has {}expired {}, so the read gives {}.", from > armed.moment ? "since " : "",
        count == 1
            ? fmt::format("at {}", first)
            : fmt::format("every {} from {} to {}", period, first, first + period * (count - 1)),
        count);
  }

  // Tells of the last read that took any expiries, and gives its end.
  Moment last_read(const TimerHistory& timer, const Step& armed) {
    const Step* last = nullptr;
    for (const Step* other : run_.calls(CallId::read, armed.moment, before())) {
      const bool is_same = timer.label == fmt::format("timerfd {}", first_argument(*other));
      if (is_same && !run_.return_of(*other).result.starts_with('E')) last = other;
    }
    if (last == nullptr) return armed.moment;
    const Instant end = run_.return_of(*last).moment.time;
    if (last->thread->process != &process()) say("Parent and child share the one timer.");
    say("{}'s read at {} took all the expiries up to then.", name(*last->thread), end);
    return {end, INT64_MAX};
  }

  // ---- Sleeps and clocks ----

  void whole_seconds_of_sleep() {
    const Instant due = now() + 1_s * std::get<Operand>(run_.call_of(step_).arguments[0]).number;
    const Steps cuts = run_.events(Fact::interrupted, step_.moment, run_.return_of(step_).moment);
    if (cuts.empty()) {
      return say("No handler runs before the sleep is over, at {}, so it returns 0.", due);
    }
    const Instant cut = cuts.front()->moment.time;
    say("The sleep would last until {}, but the handler of {} ends it at {}. It returns the {} "
        "that were left, rounded down to seconds: {}.",
        due, story_.name_of(cuts.front()->event.signal), cut, due - cut, (due - cut) / 1_s);
  }

  void end_of_sleep() {
    const Call& call = run_.call_of(step_);
    const auto& time = std::get<TimeArgument>(call.arguments[call.arguments.size() - 1]);
    const bool is_absolute = time.from == TimeArgument::From::start;
    const bool moves = is_absolute && first_argument(step_) == "CLOCK_REALTIME";
    Instant due = (is_absolute ? Instant() : now()) + as_written(time);
    say("The sleep starts at {}, and is due to end at {}.", now(), due);
    for (const Step* step :
         run_.events(Fact::clock_set, step_.moment, run_.return_of(step_).moment)) {
      if (moves) due = std::max(due - step->event.value, step->moment.time);
      say("{}, which {}.", clock_step(*step),
          !is_absolute               ? "does not move a relative deadline"
          : !moves                   ? "does not affect CLOCK_MONOTONIC"
          : due == step->moment.time ? "reaches this absolute deadline, so the sleep ends at once"
                                     : fmt::format("moves this absolute deadline to {}", due));
    }
    if (!story_.subject().profile.highres) return next_tick(due);
    say("So it ends at {}.", due);
  }

  void clock_reading() {
    const std::string_view clock = first_argument(step_);
    if (mentions(clock, "CPUTIME")) {
      const bool own = mentions(clock, "THREAD");
      const auto [used, shares] = cpu_clock(*step_.thread, own, now());
      return say("{}, so it reads {}{}.",
                 own ? "A thread's clock runs only while that thread computes"
                     : "A process's clock is the sum of its threads' clocks",
                 used, shares);
    }
    Duration reading = now().since_zero();
    for (const Step* step : run_.events(Fact::clock_set, {}, before())) {
      say("{}.", clock_step(*step));
      reading += step->event.value;
    }
    say("With {} of elapsed time, it reads start{}{}.", now(), reading < 0_ns ? "" : "+", reading);
  }

  // ---- CPU time ----

  bool is_on_thread_clock(const TimerHistory& timer) const {
    return mentions(creation_of(timer).text, "CLOCK_THREAD");
  }

  // Tells what the timer was set to, and gives that.
  Duration cpu_limit(const TimerHistory& timer) {
    const Duration limit = run_.events(Fact::armed, timer, {}, before()).back()->event.value;
    say("{} was set to {} on {}.", name(timer), limit,
        is_on_thread_clock(timer) ? fmt::format("{}'s own clock, which runs only while it computes",
                                                name(*creation_of(timer).thread))
                                  : "the process's clock, which is the sum of its threads' clocks");
    return limit;
  }

  // The reading of a thread's clock or its process's, and who has used how much of that.
  std::pair<Duration, std::string> cpu_clock(const ThreadHistory& owner, bool own,
                                             Instant time) const {
    Duration total;
    std::vector<std::string> shares;
    for (const ThreadHistory* thread : owner.process->threads) {
      const Duration used = time_spent(*thread, Activity::computing, time);
      if (used.is_zero() || (own && thread != &owner)) continue;
      total += used;
      shares.push_back(fmt::format("{} for {}", used, name(*thread)));
    }
    return {total, shares.size() > 1 ? fmt::format(" ({})", in_a_row(shares)) : ""};
  }

  void end_of_computing() {
    const ThreadHistory& thread = *step_.thread;
    const Instant end = run_.return_of(step_).moment.time;
    const std::vector<Stretch> stretches = stretches_of(thread, Activity::computing, end);
    std::vector<std::string> turns;
    turns.reserve(stretches.size());
    for (const auto& [from, to] : stretches)
      turns.push_back(fmt::format("from {} to {}", from, to));
    const bool waits = !stretches_of(thread, Activity::in_line, end).empty();
    say("{} {}, and computes {}. That makes its {}, so it is done at {}.", name(thread),
        waits ? "takes turns on the one CPU" : "never has to wait for a CPU", in_a_row(turns),
        time_spent(thread, Activity::computing, end), stretches.back().to);
  }

  const SolvedRun& run_;
  const Story& story_ = run_.story();
  std::string_view asked_;
  const Step& step_;
  std::string text_;
};

}  // namespace

std::string reason_for(const SolvedRun& run, size_t line, std::string_view asked) {
  return Reasoner(run, line, asked).reason();
}

}  // namespace timersim
