#include "tools/views/event_text.h"

#include <fmt/format.h>

#include "tools/language/format.h"
#include "tools/language/vocabulary.h"

namespace timersim {
namespace {

struct Wording {
  std::string_view name;
  std::string_view pattern;
};

Wording wording_of(Fact fact) {
  switch (fact) {
    case Fact::armed: return {"armed", "{timer} armed: {countdown}"};
    case Fact::disarmed: return {"disarmed", "{timer} disarmed"};
    case Fact::deleted: return {"deleted", "{timer} deleted"};
    case Fact::expired: return {"expired", "{timer} expired"};
    case Fact::overrun: return {"overrun", "{timer} overran: {expiries} counted"};
    case Fact::lost: return {"lost", "{timer} missed {expiries}, which nothing counts"};
    case Fact::reloaded: return {"reloaded", "{timer} reloaded: next expiry in {value}"};
    case Fact::held: return {"held", "{timer} held aside while {signal} is ignored"};
    case Fact::outdated:
      return {"outdated", "{signal}{origin} is still pending, from its old setting"};
    case Fact::queued: return {"queued", "{signal}{origin} pending for {taker}"};
    case Fact::merged: return {"merged", "{signal}{origin} not queued: one is pending already"};
    case Fact::dropped: return {"dropped", "{signal}{origin} dropped: {reason}"};
    case Fact::accepted: return {"accepted", "{signal}{origin} {taken} by {thread}{overrun}"};
    case Fact::delivered: return {"delivered", "{signal}{origin} delivered to {thread}{overrun}"};
    case Fact::handler_returned:
      return {"handler_returned", "{thread} returns from its {signal} handler"};
    case Fact::interrupted: return {"interrupted", "{signal} interrupts the call of {thread}"};
    case Fact::restarted: return {"restarted", "{thread} restarts its call"};
    case Fact::waits_for_cpu: return {"waits_for_cpu", "{thread} waits for a CPU"};
    case Fact::preempted: return {"preempted", "{thread} has used up its turn"};
    case Fact::switched: return {"switched", "{thread} gets a CPU"};
    case Fact::thread_ended: return {"thread_ended", "{thread} ends"};
    case Fact::stopped: return {"stopped", "{process} stopped by {signal}"};
    case Fact::continued: return {"continued", "{process} continued"};
    case Fact::killed: return {"killed", "{process} killed by {signal}"};
    case Fact::exited: return {"exited", "{process} exits with status {count}"};
    case Fact::clock_set: return {"clock_set", "the real-time clock is stepped by {value}"};
    case Fact::suspended: return {"suspended", "the machine is suspended for {value}"};
    case Fact::woke: return {"woke", "the machine wakes"};
    case Fact::tai_offset_set:
      return {"tai_offset_set",
              "TAI's offset is set to {count}s, which steps CLOCK_TAI by {value}"};
    case Fact::clock_rate_set:
      return {"clock_rate_set",
              "the clocks' rate is set to {count} ppm from CLOCK_MONOTONIC_RAW's"};
    case Fact::jumped: return {"jumped", "{thread} jumps out of its {signal} handler"};
    case Fact::slack_added: return {"slack_added", "slack adds {value} to the wait of {thread}"};
    case Fact::timed_out: return {"timed_out", "the wait of {thread} times out"};
    case Fact::clock_refused: return {"clock_refused", "{clock} refused: {reason}"};
    case Fact::held_up: return {"held_up", "{thread} is held up for {value}"};
    case Fact::made_late: return {"made_late", "{subject} will expire {value} late"};
    case Fact::went_first: return {"went_first", "by choice, {subject} goes first"};
    case Fact::cpu_limit_reached:
      return {"cpu_limit_reached",
              "{process} reaches its CPU limit of {value}, and is sent {signal}"};
  }
  return {};
}

std::string_view reason_for_dropping(Clause clause) {
  if (clause == "signal.ignored") return "it is ignored";
  if (clause == "signal.limit") return "there is no room to queue it";
  if (clause == "signal.stop") return "stop and continue signals cancel each other";
  if (clause == "create.exec") return "exec removes the signals of POSIX timers";
  return "its timer has been set or deleted since";
}

std::string countdown(const TraceEvent& event) {
  return (event.value > 0_ns ? "expires in " + format_duration(event.value) : "due already") +
         (event.interval.is_zero() ? "" : ", then every " + format_duration(event.interval));
}

}  // namespace

std::string_view name_of(Fact fact) { return wording_of(fact).name; }

std::string subject_of_choice(const TraceEvent& event, const std::string& timer,
                              const std::string& thread, const std::string& signal) {
  if (event.timer != TimerRef{}) return timer;
  if (event.signal != 0) return signal;
  if (event.count == 0) return event.thread != 0 ? thread : "each thread that has been woken";
  return event.thread != 0 ? "the time-out of " + thread : "the check of CPU timers";
}

std::string_view name_of(ThreadChoice choice) {
  constexpr std::string_view kNames[] = {"none",  "addressed", "first_thread", "running",
                                         "named", "next_able", "chosen"};
  return kNames[static_cast<size_t>(choice)];
}

std::string clock_name(const TraceEvent& event, const Profile& profile) {
  // A negative id encodes a process or a thread.
  if (event.count < 0) return "that CPU clock";
  const std::string name = constant_name(Type::clock, event.count, profile);
  return name.starts_with("CLOCK_") ? name : "clock " + name;
}

std::string_view why_refused(const TraceEvent& event, const Profile& profile) {
  const Clause clause = event.clause;
  if (clause == "clock.read-only") return "it can only be read";
  if (clause == "clock.own-cpu-sleep") return "it would stand still while the thread slept";
  if (clause == "clock.timerfd") return "it cannot carry a timerfd on this system";
  if (clause == "create.enotsup")
    return "this system has timers only on the caller's own CPU clocks";
  if (clause != "clock.wake-alarm") return "this system has no such clock";
  return profile.wake_alarm_clocks ? "only root may wait on it"
                                   : "it needs a real-time clock chip, which this machine lacks, "
                                     "and only root may wait on it";
}

std::string describe(const TraceEvent& event, const Labels& labels, const Profile& profile) {
  const bool is_refusal = event.fact == Fact::clock_refused;
  const std::string process = labels.of(Pid{event.process});
  const std::string thread = labels.of(Tid{event.thread});
  std::string timer;
  if (event.timer != TimerRef{}) timer = labels.of(event.timer);
  const std::string origin = timer.empty() ? "" : " of " + timer;
  if (process != "main") timer += " of " + process;
  return fmt::format(
      fmt::runtime(wording_of(event.fact).pattern), fmt::arg("timer", timer),
      fmt::arg("origin", origin),
      fmt::arg("subject",
               subject_of_choice(event, timer, thread, profile.signals().name_of(event.signal))),
      fmt::arg("signal", profile.signals().name_of(event.signal)), fmt::arg("process", process),
      fmt::arg("thread", thread),
      fmt::arg("taker", event.thread != 0 ? thread : process + ", where no thread can take it yet"),
      fmt::arg("countdown", countdown(event)), fmt::arg("value", format_duration(event.value)),
      fmt::arg("count", event.count),
      fmt::arg("reason",
               is_refusal ? why_refused(event, profile) : reason_for_dropping(event.clause)),
      fmt::arg("clock", is_refusal ? clock_name(event, profile) : ""),
      fmt::arg("taken", event.clause == "signalfd.read" ? "read from a signalfd" : "accepted"),
      fmt::arg("expiries",
               fmt::format("{} more {}", event.count, event.count == 1 ? "expiry" : "expiries")),
      fmt::arg("overrun", event.count != 0 ? fmt::format(", overrun {}", event.count) : ""));
}

std::string describe(const TraceEvent& event, const Names& names, const Profile& profile) {
  ScenarioLabels labels(profile);
  labels.bind(names);
  return describe(event, labels, profile);
}

}  // namespace timersim
