#include "kernel/rules.h"

#include <utility>

namespace timersim {
namespace {

using Answers = std::vector<std::string_view>;

template <auto Member>
RuleInfo rule(std::string_view name, std::string_view question, Answers answers = {}) {
  using Value = decltype((std::declval<Profile>().*Member).value);
  if (std::is_same_v<Value, bool>) answers = {"no", "yes"};
  return {
      name,
      question,
      std::move(answers),
      [](const Profile& p) { return static_cast<int64_t>((p.*Member).value); },
      [](const Profile& p) { return (p.*Member).basis; },
      [](Profile& p, int64_t value) { (p.*Member).value = static_cast<Value>(value); },
      [](Profile& p, Basis basis) { (p.*Member).basis = basis; },
      [](const Profile& p) { return (p.*Member).source; },
      [](Profile& p, std::string_view source) { (p.*Member).source = source; },
  };
}

// A rule goes by the name of its member.
#define RULE(member, ...) rule<&Profile::member>(#member, __VA_ARGS__)

std::vector<RuleInfo> make_rules() {
  const Answers granularity = {"exactly",         "in microseconds", "at least 1/16 tick",
                               "at least a tick", "in whole ticks",  "in jiffies"};
  const Answers idle_interval = {"cleared", "kept on CPU clocks", "kept"};
  const Answers stale_signal = {"dropped when taken", "delivered", "withdrawn",
                                "loses its details"};
  std::vector<RuleInfo> rules;
  const auto add = [&](std::string_view subject, std::initializer_list<RuleInfo> its_rules) {
    for (const RuleInfo& one : its_rules) rules.emplace_back(one).subject = subject;
  };
  add("Ticks",
      {
          RULE(hz, "How many ticks are there a second?"),
          RULE(highres, "Can a timer expire between ticks?"),
          RULE(highres_exception, "Which timers have another resolution than the rest?",
               {"none", "POSIX timers wait for a tick", "MONOTONIC timers do not wait",
                "root's timers do not wait"}),
          RULE(tick_source, "What sets the length of a tick?", {"1 s / hz", "the PC's oscillator"}),
          RULE(expires_on_equal_tick, "Does a tick that falls exactly on a deadline notice it?"),
          RULE(short_interval_is_a_tick,
               "Without high resolution, does an interval under a tick last a whole tick?"),
          RULE(adds_arming_jiffy,
               "Does a timer kept in jiffies get one more, so as not to be early?"),
          RULE(tie_order, "In what order do timers that are due together expire?",
               {"as they were armed", "clock by clock"}),
      });
  add("Clocks",
      {
          RULE(linux_clocks, "Are there COARSE, BOOTTIME and TAI clocks?"),
          RULE(raw_clock, "Is there CLOCK_MONOTONIC_RAW, beside Linux's other clocks?"),
          RULE(wake_alarm_clocks, "Does the machine have the RTC that the ALARM clocks need?"),
          RULE(cpu_clocks, "Which CPU-time clocks can carry a POSIX timer?",
               {"any", "the caller's own", "none", "there are no such clocks"}),
          RULE(truncates_clock_setting,
               "Does clock_settime cut its value to the resolution, or at least to microseconds?"),
          RULE(
              clock_setting, "What does clock_settime check?",
              {"its arguments, the privilege and the uptime", "the privilege, then its arguments"}),
          RULE(clock_step,
               "What does setting the clock do to the wait of a timer that keeps a time of day?",
               {"moves it", "can only lengthen it", "nothing"}),
          RULE(monotonic_counts_suspend, "Does CLOCK_MONOTONIC count a suspend?"),
          RULE(exec_resets_thread_clock, "Does exec set the thread's CPU clock back to zero?"),
      });
  add("Which calls there are",
      {
          RULE(timerfd, "Is there timerfd?"),
          RULE(signalfd, "Is there signalfd?"),
          RULE(thread_id_notification, "Is there SIGEV_THREAD_ID?"),
          RULE(timer_slack, "Can prctl set a thread's timer slack?"),
          RULE(adjtimex, "Can adjtimex set TAI's offset and the clocks' rate?"),
          RULE(thread_rusage, "Is there RUSAGE_THREAD?"),
          RULE(aix_calls, "Are there gettimerid, its family and ITIMER_REAL_TH?"),
      });
  add("All timers",
      {
          RULE(unprivileged_floor_ms,
               "To how many ms is an unprivileged user's short timer raised?"),
          RULE(relative_ceiling_seconds, "To how many seconds is a long relative time lowered?"),
          RULE(absolute_ceiling_seconds, "To how many seconds is a late absolute time lowered?"),
      });
  add("Interval timers",
      {
          RULE(real_itimer_granularity, "How does ITIMER_REAL keep its times?", granularity),
          RULE(cpu_itimer_granularity, "How do ITIMER_VIRTUAL and PROF keep their times?",
               granularity),
          RULE(bad_timeval, "What does setitimer do with a negative or out-of-range field?",
               {"EINVAL", "carries it", "does not check"}),
          RULE(itimer_max_seconds, "Above how many seconds does setitimer give EINVAL?"),
          RULE(alarm_call, "What does alarm do?",
               {"sets ITIMER_REAL", "calls setitimer, and rounds up",
                "sets its own timer, and rounds up"}),
          RULE(alarm_max_seconds, "To how many seconds is a long alarm lowered?"),
          RULE(ualarm_takes_seconds, "Does ualarm accept a second or more?"),
          RULE(itimer_checks_idle_interval, "Does setitimer check the interval when it disarms?"),
          RULE(itimer_idle_interval, "What becomes of the interval when setitimer disarms?",
               idle_interval),
          RULE(old_value_despite_error,
               "Do setitimer and timer_settime write the old value before anything else?"),
          RULE(null_setting, "What does setitimer do with a NULL setting?",
               {"disarms", "reads", "reads, if asked to"}),
          RULE(itimer_owner, "Who has the three interval timers?",
               {"the process", "VIRTUAL and PROF: each thread", "each thread"}),
          RULE(itimer_signal_code, "What is the code of an interval timer's signal?",
               {"SI_KERNEL", "SI_NOINFO"}),
          RULE(real_itimer_rests, "Does a periodic ITIMER_REAL rest until its signal is taken?"),
          RULE(real_itimer_follows_clock, "Does setting the clock move ITIMER_REAL?"),
          RULE(overdue_itimer_reads_zero, "Does an ITIMER_REAL that is due but unnoticed read 0?"),
          RULE(cpu_itimer_counts_ticks,
               "Are ITIMER_VIRTUAL and PROF charged whole ticks, rather than the exact time?"),
          RULE(cpu_itimer_adds_tick, "Does arming ITIMER_VIRTUAL or PROF add a tick?"),
          RULE(cpu_itimer_keeps_phase,
               "Do ITIMER_VIRTUAL and PROF reload from their deadline, rather than from now?"),
          RULE(incinterval_counts_from, "What does incinterval count its offset from?",
               {"now", "the timer's present deadline"}),
      });
  add("POSIX timers",
      {
          RULE(timer_granularity, "How does a POSIX timer keep its times?", granularity),
          RULE(timer_max, "What is TIMER_MAX?"),
          RULE(timer_ids, "How are timer ids chosen?",
               {"rising", "lowest free", "lowest free in the system"}),
          RULE(first_timer_id, "What is the first timer id?"),
          RULE(timer_ids_can_be_chosen, "Is there PR_TIMER_CREATE_RESTORE_IDS?"),
          RULE(null_timer_setting, "What does timer_settime give for a NULL setting?",
               {"EINVAL", "EFAULT"}),
          RULE(timer_checks_idle_interval,
               "Does timer_settime check the interval when it disarms?"),
          RULE(timer_idle_interval, "What becomes of the interval when timer_settime disarms?",
               idle_interval),
          RULE(overdue_timer_reads_zero, "Does a POSIX timer that is due but unnoticed read 0?"),
          RULE(silent_timer_outlives_disarming,
               "Does a disarmed SIGEV_NONE timer still show its old countdown?"),
          RULE(cpu_timer_reads_ahead,
               "Does an expired periodic CPU timer show the time to its next period?"),
          RULE(timer_rests, "Does a periodic POSIX timer rest until its signal is taken?"),
          RULE(overrun_max, "What is DELAYTIMER_MAX?"),
          RULE(overrun_cap, "What does the overrun count do at DELAYTIMER_MAX?",
               {"stops there", "stops one below", "wraps"}),
          RULE(overrun_on_set, "What does timer_settime do to overruns counted so far?",
               {"clears them", "keeps the unreported ones", "nothing"}),
      });
  add("POSIX timers' signals",
      {
          RULE(signal_after_set, "What becomes of a timer's pending signal when it is set?",
               stale_signal),
          RULE(signal_after_delete, "What becomes of a timer's pending signal when it is deleted?",
               stale_signal),
          RULE(exec_drops_timer_signals, "Does exec remove the pending signals of POSIX timers?"),
          RULE(ignored_timer, "What does a periodic timer do while its signal is ignored?",
               {"is held aside", "runs on and counts overruns", "runs on",
                "counts overruns and never skips ahead"}),
          RULE(timer_prefers_running_thread,
               "Is a POSIX timer's signal offered to the running thread?"),
          RULE(preempt_rt, "Is the running thread passed over, unless the timer counts CPU time?"),
          RULE(missing_thread, "What does a SIGEV_THREAD_ID timer do once its thread has ended?",
               {"sends nothing", "signals the process", "is disarmed at its expiry"}),
      });
  add("Sleeps and descriptors",
      {
          RULE(negative_sleep_returns,
               "Does a sleep of negative seconds return 0, rather than EINVAL?"),
          RULE(past_sleep_waits_for_tick,
               "Without high resolution, does a sleep until a time gone by wait for a tick?"),
          RULE(cpu_clock_sleep, "What does a sleep on a CPU clock give?",
               {"ENOTSUP on the thread's", "EINVAL on the thread's",
                "EINVAL on the thread's, else ENOTSUP"}),
          RULE(sleep_rounds_up, "Does sleep round the time left up, rather than down?"),
          RULE(select_gives_time_left, "Does select write the time left into its time-out?"),
          RULE(timerfd_clocks, "Which clocks that have timers can carry a timerfd?",
               {"all but TAI", "REALTIME and MONOTONIC"}),
      });
  add("Signals",
      {
          RULE(numbering, "Whose signal numbers and constants are used?",
               {"Linux's", "AIX's", "FreeBSD's", "illumos's", "Linux's, with 8 real-time signals"}),
          RULE(faults_go_first, "Are SIGSEGV and its like taken before lower signals?"),
          RULE(sigprof_goes_first, "Is SIGPROF taken before lower signals?"),
          RULE(queueing, "Which signals are queued again while they are pending?",
               {"real-time ones", "all", "those of timers and sigqueue"}),
          RULE(sigqueue_max, "What is SIGQUEUE_MAX?"),
          RULE(sigqueue_counts_at, "Which process does SIGQUEUE_MAX count for?",
               {"the receiver", "the sender"}),
          RULE(keeps_blocked_ignored_signal,
               "Does an ignored signal stay pending while it is blocked?"),
          RULE(cpu_limit_repeats,
               "Past the soft limit of CPU time, does SIGXCPU come every second?"),
      });
  return rules;
}

#undef RULE

}  // namespace

std::string RuleInfo::answer(const Profile& profile) const {
  const int64_t number = value(profile);
  if (!answers.empty()) return std::string(answers[number]);
  return number == kNoLimit ? "no limit" : std::to_string(number);
}

std::span<const RuleInfo> all_rules() {
  static const std::vector<RuleInfo> rules = make_rules();
  return rules;
}

std::string_view name_of(Basis basis) {
  constexpr std::string_view kNames[] = {"measured", "documented", "assumed"};
  return kNames[static_cast<int>(basis)];
}

}  // namespace timersim
