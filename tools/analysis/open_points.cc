#include "tools/analysis/open_points.h"

#include <algorithm>
#include <map>

#include "kernel/rules.h"

namespace timersim {
namespace {

struct Text {
  std::string_view how_open;
  std::string_view matter;
  std::vector<std::string_view> rules;  // That decide it in the profiles.
  std::string_view on_linux;            // What is known beyond those.
};

constexpr std::string_view kUnspecified = "POSIX leaves unspecified";
constexpr std::string_view kUndefined = "POSIX leaves undefined";
constexpr std::string_view kPerSystem = "POSIX leaves implementation-defined";
constexpr std::string_view kSilent = "POSIX does not say";
constexpr std::string_view kAbsent = "POSIX has no";

Text text_of(OpenPoint point) {
  using enum OpenPoint;
  // clang-format off
  switch (point) {
    case set_with_signal_pending: return {kUnspecified, "what re-arming or disarming a timer does to its pending signal", {"signal_after_set"}};
    case deleted_with_signal_pending: return {kUnspecified, "what becomes of a deleted timer's pending signal", {"signal_after_delete"}};
    case exec_with_signal_pending: return {kSilent, "whether a timer's pending signal survives exec", {"exec_drops_timer_signals"}};
    case overrun_before_delivery: return {kUnspecified, "the overrun count before any signal has been delivered", {}, "gives 0"};
    case overrun_without_signal: return {kSilent, "what the overrun count is with SIGEV_NONE or SIGEV_THREAD", {}, "gives 0 for SIGEV_NONE, and counts as usual for SIGEV_THREAD"};
    case overrun_after_set: return {"POSIX says", "that the overrun count is that of the latest delivery, but on some systems timer_settime clears it", {"overrun_on_set"}};
    case overrun_limit: return {kPerSystem, "DELAYTIMER_MAX, at which an overrun count stops: it may be as low as 32", {"overrun_max"}};
    case timer_limit: return {kPerSystem, "how many timers a process may have: it may be as few as 32", {"timer_max"}};
    case invalid_timer_id: return {kUndefined, "the use of an invalid or deleted timer id, since its 2008 edition", {}, "gives EINVAL"};
    case others_cpu_clock: return {kPerSystem, "whether a timer can use the CPU clock of another process or thread", {"cpu_clocks"}};
    case default_signal: return {kSilent, "which signal a timer with a NULL sigevent sends", {}, "sends SIGALRM, as FreeBSD and Solaris do"};
    case further_clocks: return {kSilent, "what other clocks there are", {"linux_clocks"}};
    case timer_id_value: return {kSilent, "what values timer ids have, or when they are reused", {"timer_ids"}};
    case callback_mask: return {kPerSystem, "the signal mask of a SIGEV_THREAD callback", {}, "with glibc blocks every signal in it"};
    case odd_timer_setting: return {kSilent, "what a NULL setting, negative or huge seconds, or unknown flags mean to timer_settime", {"null_timer_setting"}, "gives EINVAL for negative seconds, clamps huge ones and ignores unknown flags"};
    case bad_idle_interval: return {kSilent, "whether a bad interval matters when the value is zero", {"timer_checks_idle_interval"}};
    case itimer_mixed: return {kUnspecified, "how setitimer and ualarm interact with alarm, sleep and usleep", {"alarm_call"}, "has sleeps that use no interval timer"};
    case itimer_granularity: return {kPerSystem, "how finely an interval timer keeps a time like this", {"real_itimer_granularity"}};
    case unknown_itimer: return {kSilent, "that an unknown interval timer must be refused", {}, "gives EINVAL"};
    case null_itimer_setting: return {kSilent, "what setitimer does with a NULL setting", {"null_setting"}};
    case huge_itimer_value: return {kSilent, "how long an interval timer or alarm can be", {"itimer_max_seconds"}};
    case itimer_reload_while_pending: return {kSilent, "whether an interval timer runs on while its signal is pending", {"real_itimer_rests"}};
    case alarm_rounding: return {kSilent, "how alarm rounds the time that was left", {"alarm_call"}, "rounds to the nearest second, but never to 0"};
    case sleep_and_alarm: return {kUnspecified, "what SIGALRM, or a handler that touches it, does to sleep, which may be built on it", {}, "has a sleep that makes no use of SIGALRM"};
    case sleep_rounding: return {kSilent, "how sleep rounds the time that was left", {"sleep_rounds_up"}};
    case jump_out_of_sleep: return {kUnspecified, "what a jump out of sleep leaves of SIGALRM's action and of the alarm", {}, "has a sleep that touches neither"};
    case long_usleep: return {kSilent, "that usleep must accept a second or more", {}, "accepts it"};
    case early_wake_up: return {kSilent, "that a wait on a condition lasts until its time-out: it may return 0 at any time", {}, "waits on, if nobody signals the condition"};
    case select_time_left: return {kSilent, "whether select changes its time-out, or to what", {"select_gives_time_left"}};
    case clock_resolution: return {kPerSystem, "the resolution of a clock: it may be as coarse as 20 ms", {"highres", "highres_exception"}};
    case clock_privilege: return {kPerSystem, "who may set a clock", {}, "gives EPERM to all but root"};
    case setting_other_clock: return {kPerSystem, "the setting of any clock but CLOCK_REALTIME", {"clock_setting"}, "refuses it"};
    case monotonic_origin: return {kUnspecified, "where CLOCK_MONOTONIC counts from", {}, "counts from boot"};
    case clock_step: return {kSilent, "what setting the clock does to an alarm, or to the later periods of an absolute timer", {"real_itimer_follows_clock", "clock_step"}};
    case suspend: return {kSilent, "what a suspend does to clocks and timers", {"monotonic_counts_suspend"}};
    case cpu_accounting: return {kPerSystem, "how CPU time is measured", {}, "checks CPU timers only on ticks, and charges interval timers a whole tick at a time"};
    case soft_cpu_limit: return {kUnspecified, "what follows the CPU limit if SIGXCPU is caught, ignored or blocked", {"cpu_limit_repeats"}};
    case hard_cpu_limit: return {kSilent, "what happens at the hard limit of CPU time", {}, "sends SIGKILL"};
    case bad_pointer: return {kUndefined, "what a call does with a pointer that leads nowhere", {}, "gives EFAULT"};
    case timerfd_call: return {kAbsent, "timerfd", {"timerfd"}};
    case signalfd_call: return {kAbsent, "signalfd", {"signalfd"}};
    case prctl_slack: return {kAbsent, "prctl, and no timer slack", {"timer_slack"}};
    case prctl_timer_ids: return {kAbsent, "way to choose a timer's id", {"timer_ids_can_be_chosen"}};
    case adjtimex_call: return {kAbsent, "adjtimex", {"adjtimex"}};
    case thread_rusage: return {kAbsent, "RUSAGE_THREAD", {"thread_rusage"}};
    case signal_call: return {kPerSystem, "whether a handler that signal has set stays set once it has run", {}, "with glibc keeps it, and restarts the calls that it interrupts"};
    case signal_order: return {kUnspecified, "the order of pending signals, unless all are real-time ones", {"faults_go_first", "sigprof_goes_first"}, "takes a thread's own signals first, otherwise the lowest number, and runs stacked handlers in reverse"};
    case stacked_handlers: return {kSilent, "whether one handler starts before the next signal is delivered", {}, "first delivers all that it can, so the last handler starts first"};
    case repeated_signal: return {kPerSystem, "whether a signal sent again while it is pending is delivered twice", {"queueing"}};
    case blocked_and_ignored: return {kUnspecified, "whether a signal that is both blocked and ignored stays pending", {"keeps_blocked_ignored_signal"}};
    case choice_of_thread: return {kSilent, "which of the threads that do not block a signal takes it", {"timer_prefers_running_thread"}};
    case simultaneous_timers: return {kSilent, "in what order timers that are due together notify", {"tie_order"}};
  }
  // clang-format on
  return {};
}

// The rule's question, and a line for each answer.
void add_answers(const RuleInfo& rule, std::vector<std::string>& lines) {
  std::map<std::string, std::string> systems_by_answer;
  for (const Profile& profile : all_profiles()) {
    if (profile.name == kStandardProfile) continue;
    std::string& systems = systems_by_answer[rule.answer(profile)];
    systems.append(systems.empty() ? "" : ", ").append(profile.name);
    if (rule.basis(profile) == Basis::assumed) systems += " (assumed)";
  }
  lines.emplace_back(rule.question);
  for (const auto& [answer, systems] : systems_by_answer) {
    lines.push_back(std::string("  ").append(answer).append(": ").append(systems));
  }
}

}  // namespace

std::string statement_of(OpenPoint point) {
  const Text text = text_of(point);
  return std::string(text.how_open).append(" ").append(text.matter);
}

std::vector<std::string> practice_on(OpenPoint point) {
  const Text text = text_of(point);
  std::vector<std::string> lines;
  for (const std::string_view name : text.rules) {
    add_answers(*std::ranges::find(all_rules(), name, &RuleInfo::name), lines);
  }
  if (!text.on_linux.empty()) lines.push_back("Linux " + std::string(text.on_linux));
  return lines;
}

}  // namespace timersim
