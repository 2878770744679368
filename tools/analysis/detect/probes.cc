// To be proof against a busy machine, the probes use long times, of which a delay is a small part;
// deadlines in the past, which give thousands of overruns at once; and sleeps that end after a
// deadline, however late both are.
#include "tools/analysis/detect/probes.h"

#include <fmt/format.h>

#include <vector>

namespace timersim {
namespace {

std::string timer_with_blocked_signal(std::string_view rest) {
  return R"(
    sigprocmask(SIG_BLOCK, [SIGRTMIN])
    timer_create(CLOCK_REALTIME, {signo=SIGRTMIN}) = t
)" + std::string(rest);
}

std::string pending_signal_after(std::string_view call) {
  return timer_with_blocked_signal(fmt::format(R"(
    timer_settime(t, 0, {{value=1us}})
    nanosleep(1ms)
    sigpending()
    {}
    sigpending()
    sigtimedwait([SIGRTMIN], 0))",
                                               call));
}

std::string itimer_intervals(std::string_view which) {
  return fmt::format(R"(
    setitimer({0}, {{value=1h, interval=1us}})
    setitimer({0}, {{value=1h, interval=100001us}})
    getitimer({0}))",
                     which);
}

std::string first_taken_of(std::string_view a, std::string_view b) {
  return fmt::format(R"(
    sigprocmask(SIG_BLOCK, [{0}, {1}])
    kill(main, {0})
    kill(main, {1})
    sigtimedwait([{0}, {1}], 0))",
                     a, b);
}

void add_clock_probes(std::vector<Probe>& probes) {
  probes.insert(probes.end(),
                {
                    {"linux_clocks", "clock_getres(CLOCK_BOOTTIME)"},
                    {"raw_clock", "clock_getres(CLOCK_MONOTONIC_RAW)"},
                    {"wake_alarm_clocks", "clock_getres(CLOCK_REALTIME_ALARM)"},
                    {"cpu_clocks", R"(
    fork() = child
    clock_getres(CLOCK_PROCESS_CPUTIME_ID)
    timer_create(CLOCK_PROCESS_CPUTIME_ID)
    timer_create(cpuclock(child)))"},
                    {"exec_resets_thread_clock", R"(
    compute(60ms)
    exec()
    sigprocmask(SIG_BLOCK, [SIGALRM])
    timer_create(CLOCK_THREAD_CPUTIME_ID) = t
    timer_settime(t, TIMER_ABSTIME, {value=50ms})
    timer_gettime(t))"},
                    {"timerfd", "timerfd_create(CLOCK_MONOTONIC, 0)"},
                    {"timerfd_clocks", "timerfd_create(CLOCK_BOOTTIME, 0)"},
                    {"thread_id_notification",
                     "timer_create(CLOCK_MONOTONIC, {notify=SIGEV_THREAD_ID, thread=main})"},
                    {"clock_setting", "clock_settime(CLOCK_REALTIME, {sec=1700000000, nsec=-1})"},
                    {"real_itimer_follows_clock", R"(
    user root
    setitimer(ITIMER_REAL, {value=2h})
    clock_settime(CLOCK_REALTIME, now+1h)
    getitimer(ITIMER_REAL))"},
                    {"clock_step", R"(
    user root
    sigprocmask(SIG_BLOCK, [SIGUSR1, SIGUSR2])
    timer_create(CLOCK_REALTIME, {signo=SIGUSR1}) = far
    timer_create(CLOCK_REALTIME, {signo=SIGUSR2}) = near
    timer_settime(far, TIMER_ABSTIME, {value=now+1h})
    clock_settime(CLOCK_REALTIME, now+2h)
    timer_settime(near, TIMER_ABSTIME, {value=now+50ms})
    nanosleep(20ms)
    clock_settime(CLOCK_REALTIME, now-1h)
    nanosleep(100ms)
    sigpending())"},
                });
}

void add_optional_call_probes(std::vector<Probe>& probes) {
  probes.insert(probes.end(),
                {
                    {"signalfd", "signalfd(-1, [SIGALRM], 0)"},
                    {"timer_slack", "prctl(PR_SET_TIMERSLACK, 1us)"},
                    {"adjtimex", "user root\nadjtimex({tai=0})"},
                    {"thread_rusage", "getrusage(RUSAGE_THREAD)"},
                    {"timer_ids_can_be_chosen",
                     "prctl(PR_TIMER_CREATE_RESTORE_IDS, PR_TIMER_CREATE_RESTORE_IDS_GET)"},
                    {"select_gives_time_left", "select([], 1ms)"},
                });
}

void add_interval_timer_probes(std::vector<Probe>& probes) {
  probes.insert(probes.end(),
                {
                    {"unprivileged_floor_ms", R"(
    setitimer(ITIMER_REAL, {value=1h, interval=4ms})
    getitimer(ITIMER_REAL))"},
                    {"real_itimer_granularity", itimer_intervals("ITIMER_REAL")},
                    {"cpu_itimer_granularity", itimer_intervals("ITIMER_PROF")},
                    {"bad_timeval", R"(
    sigaction(SIGALRM, SIG_IGN)
    setitimer(ITIMER_REAL, {value={sec=3600, usec=1000000}})
    setitimer(ITIMER_REAL, {value={sec=-1, usec=0}})
    getitimer(ITIMER_REAL))"},
                    {"itimer_max_seconds", R"(
    setitimer(ITIMER_REAL, {value=100_000_020s})
    setitimer(ITIMER_REAL, {value=1_080_000_000s}))"},
                    {"relative_ceiling_seconds", R"(
    setitimer(ITIMER_REAL, {value=120_000_000s})
    getitimer(ITIMER_REAL))"},
                    {"alarm_max_seconds", "alarm(4_200_000_000)\ngetitimer(ITIMER_REAL)"},
                    {"ualarm_takes_seconds", "ualarm(1h, 0)\ngetitimer(ITIMER_REAL)"},
                    {"itimer_checks_idle_interval",
                     "setitimer(ITIMER_REAL, {value=0, interval={sec=0, usec=-1}})"},
                    {"itimer_idle_interval", R"(
    setitimer(ITIMER_REAL, {value=0, interval=1s})
    getitimer(ITIMER_REAL)
    setitimer(ITIMER_PROF, {value=0, interval=1s})
    getitimer(ITIMER_PROF))"},
                    {"null_setting", R"(
    setitimer(ITIMER_REAL, {value=1h})
    setitimer(ITIMER_REAL, NULL)
    getitimer(ITIMER_REAL)
    setitimer(ITIMER_REAL, NULL, NULL))"},
                    {"itimer_owner", R"(
    pthread_create() = other
    setitimer(ITIMER_REAL, {value=1h})
    setitimer(ITIMER_PROF, {value=3570s})
    other: getitimer(ITIMER_REAL)
    other: getitimer(ITIMER_PROF))"},
                    {"itimer_signal_code", R"(
    sigprocmask(SIG_BLOCK, [SIGALRM])
    setitimer(ITIMER_REAL, {value=1us})
    sigwaitinfo([SIGALRM]))"},
                    {"real_itimer_rests", R"(
    sigprocmask(SIG_BLOCK, [SIGALRM])
    setitimer(ITIMER_REAL, {value=1us, interval=1h})
    nanosleep(1ms)
    sigpending()
    getitimer(ITIMER_REAL))"},
                    {"cpu_itimer_adds_tick",
                     "setitimer(ITIMER_VIRTUAL, {value=1h})\ngetitimer(ITIMER_VIRTUAL)"},
                });
}

void add_posix_timer_probes(std::vector<Probe>& probes) {
  probes.insert(
      probes.end(),
      {
          {"timer_granularity", timer_with_blocked_signal(R"(
    timer_settime(t, 0, {value=1h, interval=1ns})
    timer_settime(t, 0, {value=1h, interval=100000001ns})
    timer_gettime(t))")},
          {"absolute_ceiling_seconds", timer_with_blocked_signal(R"(
    timer_settime(t, TIMER_ABSTIME, {value=now+3_000_000_000s})
    timer_gettime(t))")},
          {"timer_max", "sysconf(_SC_TIMER_MAX)"},
          {"overrun_max", "sysconf(_SC_DELAYTIMER_MAX)"},
          {"first_timer_id", "timer_create(CLOCK_REALTIME)"},
          {"timer_ids", R"(
    timer_create(CLOCK_REALTIME) = t
    timer_delete(t)
    timer_create(CLOCK_REALTIME)
    fork() = child
    child: timer_create(CLOCK_REALTIME))"},
          {"null_timer_setting", timer_with_blocked_signal("timer_settime(t, 0, NULL)")},
          {"timer_checks_idle_interval",
           timer_with_blocked_signal("timer_settime(t, 0, {value=0, interval={sec=0, nsec=-1}})")},
          {"timer_idle_interval", timer_with_blocked_signal(R"(
    timer_settime(t, 0, {value=0, interval=1s})
    timer_gettime(t)
    timer_create(CLOCK_PROCESS_CPUTIME_ID) = cpu
    timer_settime(cpu, 0, {value=0, interval=1s})
    timer_gettime(cpu))")},
          {"silent_timer_outlives_disarming", R"(
    timer_create(CLOCK_MONOTONIC, {notify=SIGEV_NONE}) = t
    timer_settime(t, 0, {value=1h})
    timer_settime(t, 0, {value=0})
    timer_gettime(t))"},
          {"cpu_timer_reads_ahead", R"(
    sigprocmask(SIG_BLOCK, [SIGALRM])
    timer_create(CLOCK_PROCESS_CPUTIME_ID) = t
    compute(100us)
    timer_settime(t, TIMER_ABSTIME, {value=1us, interval=1h})
    timer_gettime(t))"},
          {"overrun_cap", timer_with_blocked_signal(R"(
    timer_settime(t, TIMER_ABSTIME, {value=now-1_000_000_000s, interval=200ms})
    sigwaitinfo([SIGRTMIN]))")},
          {"signal_after_set", pending_signal_after("timer_settime(t, 0, {value=0})")},
          {"signal_after_delete", pending_signal_after("timer_delete(t)")},
          {"overrun_on_set", timer_with_blocked_signal(R"(
    timer_settime(t, TIMER_ABSTIME, {value=now-100d, interval=1h})
    sigwaitinfo([SIGRTMIN])
    timer_settime(t, TIMER_ABSTIME, {value=now-100d, interval=1h})
    timer_getoverrun(t)
    nanosleep(1ms)
    timer_gettime(t)
    timer_settime(t, 0, {value=1h, interval=1h}, NULL)
    sigtimedwait([SIGRTMIN], 0)
    timer_settime(t, 0, {value=1us, interval=1h}, NULL)
    sigwaitinfo([SIGRTMIN]))")},
          {"exec_drops_timer_signals", pending_signal_after("exec()")},
          {"ignored_timer", R"(
    sigaction(SIGRTMIN, SIG_IGN)
    timer_create(CLOCK_REALTIME, {signo=SIGRTMIN}) = slow
    timer_settime(slow, 0, {value=1us, interval=1h})
    nanosleep(1ms)
    sigprocmask(SIG_BLOCK, [SIGRTMIN])
    sigaction(SIGRTMIN, catch)
    sigpending()
    sigaction(SIGUSR1, SIG_IGN)
    timer_create(CLOCK_REALTIME, {signo=SIGUSR1}) = fast
    timer_settime(fast, TIMER_ABSTIME, {value=now-1h, interval=20ms})
    nanosleep(1ms)
    sigprocmask(SIG_BLOCK, [SIGUSR1])
    sigaction(SIGUSR1, catch)
    sigwaitinfo([SIGUSR1]))"},
          {"timer_prefers_running_thread", R"(
    sigaction(SIGALRM, catch)
    pthread_create() = worker
    timer_create(threadclock(worker)) = t
    timer_settime(t, 0, {value=5ms})
    worker: compute(30ms)
    any: expect SIGALRM)"},
          {"missing_thread", R"(
    sigprocmask(SIG_BLOCK, [SIGALRM])
    pthread_create() = worker
    timer_create(CLOCK_MONOTONIC, {notify=SIGEV_THREAD_ID, thread=worker}) = t
    worker: pthread_exit()
    nanosleep(20ms)
    timer_settime(t, 0, {value=1us, interval=1h})
    nanosleep(1ms)
    sigpending()
    timer_gettime(t))"},
      });
}

void add_sleep_and_signal_probes(std::vector<Probe>& probes) {
  probes.insert(probes.end(), {
                                  {"negative_sleep_returns", "nanosleep({sec=-1, nsec=0})"},
                                  {"cpu_clock_sleep", R"(
    clock_nanosleep(CLOCK_THREAD_CPUTIME_ID, 0, 0)
    clock_nanosleep(CLOCK_PROCESS_CPUTIME_ID, 0, 0))"},
                                  {"sleep_rounds_up", R"(
    sigaction(SIGUSR1, catch)
    pthread_create() = sleeper
    sleeper: sleep(3600)
    @10ms tgkill(sleeper, SIGUSR1))"},
                                  {"faults_go_first", first_taken_of("SIGHUP", "SIGSEGV")},
                                  {"sigprof_goes_first", first_taken_of("SIGHUP", "SIGPROF")},
                                  {"queueing", R"(
    sigprocmask(SIG_BLOCK, [SIGUSR1, SIGUSR2])
    repeat 2 {
      kill(main, SIGUSR1)
      sigqueue(main, SIGUSR2, 0)
    }
    sigtimedwait([SIGUSR1], 0)
    sigtimedwait([SIGUSR2], 0)
    sigpending())"},
                                  {"keeps_blocked_ignored_signal", R"(
    sigaction(SIGUSR1, SIG_IGN)
    sigprocmask(SIG_BLOCK, [SIGUSR1])
    kill(main, SIGUSR1)
    sigpending())"},
                              });
}

constexpr std::string_view kNeedsLowResolution = "it shows only in exact times, on coarse timers";
constexpr std::string_view kNeedsExactTimes = "it shows only in times that a delay would blur";
constexpr std::string_view kNotOnLinux = "a Linux program cannot ask";

constexpr std::pair<std::string_view, std::string_view> kWhyNoProbe[] = {
    {"highres_exception", kNeedsExactTimes},
    {"tick_source", kNeedsExactTimes},
    {"expires_on_equal_tick", kNeedsLowResolution},
    {"short_interval_is_a_tick", kNeedsLowResolution},
    {"adds_arming_jiffy", kNeedsLowResolution},
    {"tie_order", kNeedsExactTimes},
    {"truncates_clock_setting", kNeedsExactTimes},
    {"monotonic_counts_suspend", "the machine would have to be suspended"},
    {"aix_calls", kNotOnLinux},
    {"old_value_despite_error", "a scenario cannot see what a call that failed has written"},
    {"overdue_itimer_reads_zero", kNeedsLowResolution},
    {"cpu_itimer_counts_ticks", kNeedsExactTimes},
    {"cpu_itimer_keeps_phase", kNeedsExactTimes},
    {"incinterval_counts_from", kNotOnLinux},
    {"overdue_timer_reads_zero", kNeedsLowResolution},
    {"timer_rests", kNeedsExactTimes},
    {"alarm_call", kNeedsExactTimes},
    {"past_sleep_waits_for_tick", kNeedsLowResolution},
    {"numbering", kNotOnLinux},
    {"sigqueue_max", "RLIMIT_SIGPENDING hides it"},
    {"sigqueue_counts_at", "RLIMIT_SIGPENDING hides it"},
    {"cpu_limit_repeats", "it would take seconds of CPU time"},
};

}  // namespace

std::span<const Probe> all_probes() {
  static const std::vector<Probe> probes = [] {
    std::vector<Probe> all;
    add_clock_probes(all);
    add_optional_call_probes(all);
    add_interval_timer_probes(all);
    add_posix_timer_probes(all);
    add_sleep_and_signal_probes(all);
    return all;
  }();
  return probes;
}

std::string_view why_no_probe(std::string_view rule) {
  for (const auto& [name, why] : kWhyNoProbe) {
    if (name == rule) return why;
  }
  return "there is no probe for it";
}

}  // namespace timersim
