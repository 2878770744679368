#include "tools/views/story/sentences.h"

#include <fmt/format.h>

#include "tools/language/encoding.h"
#include "tools/language/format.h"
#include "tools/views/event_text.h"

namespace timersim {
namespace {

using Cause = Step::Cause;

class Teller {
 public:
  Teller(const Step& step, const Story& run) : step_(step), event_(step.event), run_(run) {}

  std::string tell() const {
    switch (step_.kind) {
      case Step::Kind::event: return event();
      case Step::Kind::skipped: return skipped();
      case Step::Kind::call: return fmt::format("{} calls {}{}.", thread(), step_.text, result());
      case Step::Kind::late_return:
        return fmt::format("{}'s {} {}.", thread(), step_.text, outcome());
      case Step::Kind::remark: return remark();
    }
    return {};
  }

 private:
  // ---- Nouns ----

  std::string thread() const { return run_.label_of(*step_.thread); }
  std::string process() const { return run_.subject().labels.of(Pid{event_.process}); }
  std::string timer() const { return run_.label_of(*step_.timer); }
  std::string signal() const { return run_.name_of(event_.signal); }
  std::string signal_and_sender() const {
    return step_.timer != nullptr ? signal() + " from " + step_.timer->label : signal();
  }
  std::string call() const { return std::string(step_.text.empty() ? "call" : step_.text); }
  std::string now() const { return format_time(step_.moment.time); }
  std::string since() const { return format_time(step_.since); }
  std::string interval() const { return length(event_.interval); }
  std::string length(Duration time) const {
    return format_duration(time) + (on_cpu() ? " of CPU time" : "");
  }
  bool on_cpu() const { return step_.clock == TimeBase::cpu; }
  bool is(TimerRef::Kind kind) const { return step_.timer->ref.kind == kind; }

  // ---- Calls and remarks ----

  std::string result() const { return step_.result.empty() ? "" : ", which " + outcome(); }
  std::string outcome() const {
    // Only an error's name is all capitals after an E.
    const std::string_view value = step_.result.substr(0, step_.result.find(' '));
    const bool fails = value.size() > 2 && value[0] == 'E' &&
                       std::ranges::all_of(value, [](char c) { return c >= 'A' && c <= 'Z'; });
    return fmt::format("{} {}", fails ? "fails with" : "returns", step_.result);
  }

  std::string remark() const {
    const std::string notes = step_.result.empty() ? "" : fmt::format("\n{}", step_.result);
    switch (step_.remark) {
      case Remark::Kind::callback:
        return fmt::format("The C library runs the timer's callback in a new thread, {}.",
                           thread());
      case Remark::Kind::wait: return fmt::format("The script {}.", step_.text);
      case Remark::Kind::claim:
        return fmt::format("The script {}, and takes the next event.", step_.text);
      case Remark::Kind::mismatch:
        return fmt::format("An expectation fails: {}.{}", step_.text, notes);
      case Remark::Kind::stuck: return fmt::format("The script is stuck: {}.{}", step_.text, notes);
      case Remark::Kind::assumption: return fmt::format("{}{}", step_.text, notes);
      case Remark::Kind::unfinished: return fmt::format("{}.{}", step_.text, notes);
    }
    return {};
  }

  // ---- Timers ----

  std::string deadline() const {
    if (event_.value < 0_ns) return fmt::format("was due {} ago", length(0_ns - event_.value));
    if (event_.value.is_zero()) return "is due at once";
    if (on_cpu()) {
      const bool has_extra = event_.fact == Fact::armed && is(TimerRef::Kind::interval) &&
                             run_.subject().profile.cpu_itimer_adds_tick;
      return "is due after " + length(event_.value) +
             (has_extra ? ", of which the kernel added a tick" : "");
    }
    return fmt::format("is due in {}, at {}", length(event_.value),
                       format_time(step_.moment.time + event_.value));
  }

  std::string armed() const {
    return fmt::format("{} is {}: it {}, and {}{}.", timer(),
                       step_.cause == Cause::replaces ? "armed afresh" : "armed", deadline(),
                       event_.interval.is_zero() ? "only once" : "then every " + interval(),
                       step_.timer->is_silent() ? ", with no signal" : "");
  }

  std::string expired() const {
    if (on_cpu())
      return fmt::format("{} is found at {} to have used up its CPU time.", timer(), now());
    if (step_.cause == Cause::tick) {
      return fmt::format(
          "{} was due at {}, but timers are checked only at ticks, so it expires at {}.", timer(),
          since(), now());
    }
    if (step_.cause == Cause::suspend) {
      return fmt::format("{} was due at {}, while the machine was suspended, so it expires at {}.",
                         timer(), since(), now());
    }
    if (step_.since < step_.moment.time) {
      return fmt::format("{} expires at {}, with its clock already {} past the deadline.", timer(),
                         now(), length(step_.moment.time - step_.since));
    }
    const bool is_file = is(TimerRef::Kind::descriptor);
    return fmt::format("{} expires at {}{}.", timer(), now(),
                       is_file ? ", and can now be read" : "");
  }

  std::string reloaded() const {
    if (event_.clause == "linux.itimer-rests") {
      return fmt::format("{} has rested until a SIGALRM was taken, and now goes on: it {}.",
                         timer(), deadline());
    }
    if (event_.clause == "timer.never-early") {
      return fmt::format("{} finds that its clock has been set back, and waits again: it {}.",
                         timer(), deadline());
    }
    return fmt::format("{} starts its next period: it {}.", timer(), deadline());
  }

  std::string deleted() const {
    if (step_.cause == Cause::ended) return fmt::format("{} goes with its process.", timer());
    return fmt::format("{} is deleted{}.", timer(),
                       event_.clause == "create.exec" ? " by exec" : "");
  }

  // ---- Expiries found by division ----

  std::string skipped() const {
    const Instant last = step_.moment.time + event_.interval * (event_.count - 1);
    const std::string when = event_.count == 1
                                 ? "at " + now()
                                 : fmt::format("{} more times, every {} from {} to {}",
                                               event_.count, interval(), now(), format_time(last));
    if (event_.fact == Fact::expired) {
      return fmt::format("{} expires {}, and notifies no one.", timer(), when);
    }
    return fmt::format(
        "{} expires {}, but {}, so {}{}.", timer(), when, obstacle(), consequence(),
        step_.is_uncounted && event_.fact == Fact::overrun ? ", which nothing collects" : "");
  }

  // For those that cannot be given their own times.
  std::string counted() const {
    // After expiries that were ignored, the kernel counts the one that got through among them.
    if (event_.count == 1 && event_.value.is_zero() && step_.since == step_.moment.time &&
        !on_cpu()) {
      return fmt::format("{} adds this expiry to those before it, so {}.", timer(), consequence());
    }
    if (step_.cause != Cause::pending && !is(TimerRef::Kind::descriptor)) {
      return fmt::format("{} has {} of {} with no signal to show for it, so {}.", timer(),
                         periods(), interval(), consequence());
    }
    return fmt::format("{} has {} of {} while {}, so {}.", timer(), periods(), interval(),
                       obstacle(), consequence());
  }

  std::string periods() const {
    const std::string_view verb = event_.value < 0_ns ? "skipped" : "run through";
    return fmt::format("{} {} more {}", verb, event_.count,
                       event_.count == 1 ? "period" : "periods");
  }

  std::string obstacle() const {
    if (is(TimerRef::Kind::descriptor)) return "it has not been read";
    if (step_.cause == Cause::pending)
      return fmt::format("its signal from {} is still pending", since());
    if (is(TimerRef::Kind::interval)) return "no SIGALRM has been taken to restart it";
    return "its last signal was thrown away";
  }

  std::string consequence() const {
    const bool one = event_.count == 1;
    if (event_.fact == Fact::lost) return one ? "this expiry is lost" : "these expiries are lost";
    const Number last = Number{step_.earlier} + event_.count;
    if (is(TimerRef::Kind::descriptor)) return fmt::format("its count rises to {}", last + 1);
    if (one) return fmt::format("this is overrun {}", last);
    return fmt::format("these are overruns {} to {}", Number{step_.earlier} + 1, last);
  }

  // ---- Signals ----

  std::string queued() const {
    const std::string start =
        fmt::format("{} becomes pending{}", signal_and_sender(),
                    step_.earlier > 0 ? fmt::format(", behind {} like it", step_.earlier) : "");
    if (step_.thread != nullptr) {
      return fmt::format("{}, and {} is {} to take it{}.", start, thread(),
                         event_.count > 0 ? "the thread chosen" : "told", why_chosen());
    }
    const QueueHistory& queue = *step_.queue;
    if (step_.cause == Cause::stopped) {
      return fmt::format("{}, and must wait because {} is stopped.", start, process());
    }
    if (step_.cause != Cause::blocked) {
      return fmt::format("{}, and waits for a thread of {} that has another signal to see to.",
                         start, process());
    }
    const std::string blocker = queue.thread != nullptr ? run_.label_of(*queue.thread)
                                : queue.process->threads.size() == 1
                                    ? process()
                                    : "every thread of " + process();
    if (event_.clause == "signal.ignored") {
      return fmt::format("{}: it is ignored, but is kept because {} blocks it.", start, blocker);
    }
    return fmt::format("{}, and must wait because {} blocks it.", start, blocker);
  }

  // Says nothing where there was never a choice.
  std::string_view why_chosen() const {
    if (event_.count == 0) {
      return event_.choice == ThreadChoice::next_able
                 ? ", as the only thread that does not block it"
                 : "";
    }
    switch (event_.choice) {
      case ThreadChoice::none:
      case ThreadChoice::addressed: break;
      case ThreadChoice::first_thread:
        return ", because a process's signal is offered to its first thread";
      case ThreadChoice::running:
        return ", because this signal is offered to the thread that is running";
      case ThreadChoice::named:
        if (step_.timer != nullptr) return ", because it owns the timer";
        if (event_.signal == run_.subject().profile.signals().child)
          return ", because it forked the child";
        return ", because the call named it";
      case ThreadChoice::chosen:
        return ", by choice: any thread that does not block it may take it";
      case ThreadChoice::next_able:
        return ", because the thread that was offered it first blocks it, is busy with another "
               "signal or has ended";
    }
    return "";
  }

  std::string outdated() const {
    return fmt::format("The {} that {} sent at {} is still pending, but {}.", signal(), timer(),
                       since(),
                       step_.cause == Cause::bare ? "loses its details: unless another like it is "
                                                    "queued, it will look as if kill had sent it"
                                                  : "is now out of date");
  }

  std::string merged() const {
    if (event_.clause == "timer.one-signal") {
      return fmt::format(
          "{} sends nothing: its signal from {} is still pending, and it has only one.", timer(),
          since());
    }
    const std::string_view why = step_.cause == Cause::no_room ? "there is no room to queue another"
                                 : step_.cause == Cause::by_code
                                     ? "this system queues only the signals of POSIX timers and "
                                       "sigqueue, and not for a handler without SA_SIGINFO"
                                     : "a standard signal does not queue";
    return fmt::format("{} is lost: the {} from {} is still pending, and {}.", signal_and_sender(),
                       signal(), since(), why);
  }

  std::string dropped() const {
    const Clause clause = event_.clause;
    const std::string why = clause == "signal.ignored" ? process() + " ignores it"
                            : clause == "signal.limit" ? "there is no room to queue it"
                            : clause == "signal.stop"
                                ? "stop and continue signals cancel each other"
                            : clause == "create.exec" ? "exec removes the signals of POSIX timers"
                                                      : "its timer has been set or deleted since";
    const std::string wait = waited();
    return fmt::format(
        "{}{} is thrown away, because {}{}.", signal_and_sender(), wait.empty() ? "" : wait + ",",
        why, step_.cause == Cause::blocked ? "; on this system, blocking it does not save it" : "");
  }

  std::string accepted() const {
    if (event_.clause == "signalfd.read") {
      return fmt::format("{} reads a signalfd, which takes {}{}, and no handler runs{}.", thread(),
                         signal_and_sender(), waited(), overrun());
    }
    return fmt::format("{} accepts {}{}, and no handler runs{}.", thread(), signal_and_sender(),
                       waited(), overrun());
  }

  std::string waited() const {
    return step_.since < step_.moment.time ? ", pending since " + since() : "";
  }

  std::string overrun() const {
    if (event_.count == 0) return "";
    const Profile& profile = run_.subject().profile;
    const bool is_short = profile.overrun_cap == OverrunCap::one_below;
    if (profile.overrun_cap != OverrunCap::wraps &&
        event_.count == profile.overrun_max - is_short) {
      return fmt::format("; its overrun is {}, the most that this system counts", event_.count);
    }
    if (event_.count < 0) return fmt::format("; its overrun reads {}", event_.count);
    return fmt::format("; its overrun is {}, so it stands for {} expiries", event_.count,
                       event_.count + 1);
  }

  // ---- Threads and processes ----

  std::string jumped() const {
    const std::string handlers =
        event_.count == 1 ? fmt::format("its {} handler, which never returns", signal())
                          : fmt::format("{} nested handlers, which never return", event_.count);
    return fmt::format("{} jumps out of {}{}.", thread(), handlers,
                       step_.text.empty() ? "" : ", and neither does the interrupted " + call());
  }

  std::string slack_added() const {
    const std::string late = fmt::format("{}'s {} is given {} more than it asked for", thread(),
                                         call(), length(event_.value));
    if (event_.clause == "wait.slack")
      return fmt::format("{}, because the thread's timer slack is {}.", late, interval());
    return fmt::format("{}, because its slack grows with its time-out, beyond the thread's own {}.",
                       late, interval());
  }

  std::string chosen() const {
    return subject_of_choice(event_, step_.timer != nullptr ? timer() : "",
                             step_.thread != nullptr ? thread() : "", signal());
  }

  std::string cpu_limit_reached() const {
    const bool is_hard = event_.clause == "limit.cpu-hard";
    return fmt::format(
        "{} is found at {} to have used {} of CPU time, its {} limit, so it is sent {}.", process(),
        now(), length(event_.value), is_hard ? "hard" : "soft", signal());
  }

  // ---- Clocks ----

  std::string step_of_clock() const {
    return (event_.value < 0_ns ? "back by " : "forward by ") +
           format_duration(std::max(event_.value, 0_ns - event_.value));
  }

  std::string clock_set() const {
    const Profile& profile = run_.subject().profile;
    const std::string_view timers =
        profile.real_itimer_follows_clock ? "POSIX timers and ITIMER_REAL" : "POSIX timers";
    const std::string start = "The real-time clock is set " + step_of_clock();
    switch (profile.clock_step.value) {
      case ClockStep::moves_timers: break;
      case ClockStep::callout_checks_clock:
        return fmt::format(
            "{}; on this system {} never fire sooner for that, but wait again if they find "
            "themselves early.",
            start, timers);
      case ClockStep::callout_runs_out:
        return fmt::format(
            "{}; on this system {} read differently for that, but fire when they were going to.",
            start, timers);
    }
    return fmt::format("{}; only absolute deadlines on it {}are moved.", start,
                       profile.real_itimer_follows_clock ? "and ITIMER_REAL " : "");
  }

  std::string tai_offset_set() const {
    const std::string offset =
        fmt::format("CLOCK_TAI is now {}s ahead of the real-time clock", event_.count);
    if (event_.value.is_zero()) return offset + ", as it was before.";
    return fmt::format("{}, so it steps {}; only the deadlines on it are moved.", offset,
                       step_of_clock());
  }

  std::string clock_rate_set() const {
    if (event_.count == 0) return "The clocks now run at the rate of CLOCK_MONOTONIC_RAW.";
    return fmt::format(
        "The clocks now run {} parts per million {} than CLOCK_MONOTONIC_RAW, and timers and the "
        "run's time go with them.",
        std::abs(event_.count), event_.count > 0 ? "faster" : "slower");
  }

  std::string suspended() const {
    const bool slides = !run_.subject().profile.monotonic_counts_suspend;
    return fmt::format(
        "The machine is suspended for {}: nothing runs, and {}.", length(event_.value),
        slides
            ? "jiffies and the monotonic clock stand still, so its deadlines come that much later"
            : "jiffies stand still, though this system's monotonic clock goes on");
  }

  std::string clock_refused() const {
    const Profile& profile = run_.subject().profile;
    return fmt::format("{}'s {} cannot use {}, because {}.", thread(), call(),
                       clock_name(event_, profile), why_refused(event_, profile));
  }

  // ---- Any fact ----

  std::string event() const {
    switch (event_.fact) {
      case Fact::armed: return armed();
      case Fact::disarmed: return fmt::format("{} is disarmed.", timer());
      case Fact::deleted: return deleted();
      case Fact::expired: return expired();
      case Fact::overrun:
      case Fact::lost: return counted();
      case Fact::reloaded: return reloaded();
      case Fact::held:
        return fmt::format("{} is held aside for as long as {} is ignored.", timer(), signal());
      case Fact::outdated: return outdated();
      case Fact::queued: return queued();
      case Fact::merged: return merged();
      case Fact::dropped: return dropped();
      case Fact::accepted: return accepted();
      case Fact::delivered:
        return fmt::format("{} enters its handler for {}{}{}.", thread(), signal_and_sender(),
                           waited(), overrun());
      case Fact::handler_returned:
        return fmt::format("{} returns from its {} handler.", thread(), signal());
      case Fact::interrupted:
        return fmt::format("{} has a handler, so it cuts {}'s {} short.", signal(), thread(),
                           call());
      case Fact::restarted:
        return fmt::format("{} goes back into its interrupted {}.", thread(), call());
      case Fact::waits_for_cpu:
        return fmt::format("{} is ready to run, but must wait for a CPU.", thread());
      case Fact::preempted:
        return fmt::format("{} has used up its turn, and goes to the back of the line.", thread());
      case Fact::switched: return fmt::format("{} gets a CPU.", thread());
      case Fact::thread_ended: return fmt::format("{} ends.", thread());
      case Fact::stopped:
        return fmt::format("{} stops {}, whose timers run on.", signal(), process());
      case Fact::continued: return fmt::format("{} is continued.", process());
      case Fact::killed:
        return fmt::format("{} kills {}, with no handler run.", signal(), process());
      case Fact::exited: return fmt::format("{} exits with status {}.", process(), event_.count);
      case Fact::clock_set: return clock_set();
      case Fact::suspended: return suspended();
      case Fact::woke:
        return fmt::format("The machine wakes at {}, and what has become due fires now.", now());
      case Fact::tai_offset_set: return tai_offset_set();
      case Fact::clock_rate_set: return clock_rate_set();
      case Fact::jumped: return jumped();
      case Fact::slack_added: return slack_added();
      case Fact::timed_out:
        return fmt::format("{}'s {} has waited for its whole time-out.", thread(), call());
      case Fact::clock_refused: return clock_refused();
      case Fact::cpu_limit_reached: return cpu_limit_reached();
      case Fact::held_up:
        return fmt::format("{} is held up for {}, as on a busy machine. Timers run on meanwhile.",
                           thread(), format_duration(event_.value));
      case Fact::made_late:
        return fmt::format("The kernel is {} late in noticing that {} is due.",
                           format_duration(event_.value), chosen());
      case Fact::went_first:
        return fmt::format("The order is open here, and {} goes first.", chosen());
    }
    return {};
  }

  const Step& step_;
  const TraceEvent& event_;
  const Story& run_;
};

}  // namespace

std::string sentence_for(const Step& step, const Story& run) {
  std::string sentence = printable(Teller(step, run).tell());
  // Names keep their spelling, but these are words.
  for (const std::string_view word : {"timer ", "signal ", "thread ", "process ", "the "}) {
    if (sentence.starts_with(word)) sentence[0] = static_cast<char>(word[0] - 'a' + 'A');
  }
  return sentence;
}

Clause clause_for(const Step& step) {
  if (step.cause == Cause::tick) return "timer.next-tick";
  if (step.cause == Cause::suspend) return "clock.suspend";
  // The clauses say what Linux does, and here the system does otherwise.
  const bool drops_blocked = step.event.fact == Fact::dropped && step.cause == Cause::blocked;
  if (step.cause == Cause::callouts || step.cause == Cause::bare || step.cause == Cause::by_code ||
      drops_blocked)
    return {};
  if (step.cause == Cause::no_room) return "signal.limit";
  const bool is_taken = step.event.fact == Fact::delivered || step.event.fact == Fact::accepted;
  if (is_taken && step.event.count != 0) return "timer.overrun-count";
  if (step.kind == Step::Kind::remark && step.remark == Remark::Kind::callback) {
    return "create.notify";
  }
  return step.event.clause;
}

}  // namespace timersim
