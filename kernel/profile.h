// A system as a value: limits and named policies. The kernel never asks which system it is.
// rules.cc says in words what each rule decides, and profiles/ holds the systems.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "proc/signal_table.h"
#include "sim/time.h"

namespace timersim {

// How we know.
enum class Basis : uint8_t { measured, documented, assumed };

template <typename T>
struct Rule {
  T value{};
  Basis basis = Basis::measured;
  std::string_view source;  // If it is documented: the manual page, or the file and function.

  constexpr operator T() const { return value; }  // NOLINT(google-explicit-constructor)
};

inline constexpr int64_t kNoLimit = -1;

// ---- Ticks and clocks ----
enum class TickSource : uint8_t { exact, pc_oscillator };
enum class HighresException : uint8_t {
  none,
  posix_timers_wait,  // For a tick, though there is high resolution.
  monotonic_timers,   // Have high resolution, though nothing else does.
  root_timers,        // The same.
};
enum class TieOrder : uint8_t { by_arming, by_clock };
enum class CpuClocks : uint8_t { any_timers, own_timers, no_timers, absent };
enum class ClockSetting : uint8_t { checked_first, privilege_first };
// A callout is a wait for a number of ticks. It is worked out once, so setting the clock misses it.
enum class ClockStep : uint8_t { moves_timers, callout_checks_clock, callout_runs_out };

// ---- All timers ----
enum class Granularity : uint8_t {
  exact,
  whole_microseconds,
  sixteenth_tick_minimum,
  tick_minimum,
  whole_ticks,
  jiffies,
};
enum class IdleInterval : uint8_t { cleared, kept_on_cpu_clocks, kept };

// ---- Interval timers ----
enum class BadTimeval : uint8_t { refused, carried, unchecked };
enum class NullSetting : uint8_t { disarms, reads, reads_if_asked };
enum class ItimerOwner : uint8_t { process, thread_for_cpu_time, thread };
enum class AlarmCall : uint8_t { sets_real_itimer, calls_setitimer, has_own_timer };
enum class ItimerCode : uint8_t { kernel, no_info };
enum class OffsetFrom : uint8_t { now, present_deadline };

// ---- POSIX timers ----
enum class TimerIds : uint8_t { rising, lowest_free, lowest_free_in_system };
enum class NullTimerSetting : uint8_t { einval, efault };
enum class OverrunCap : uint8_t { saturates, one_below, wraps };
enum class OverrunOnSet : uint8_t { cleared, banked_survives, untouched };
enum class StaleSignal : uint8_t { dropped_when_taken, delivered, withdrawn, loses_details };
enum class IgnoredTimer : uint8_t { held_aside, banks_overruns, runs_on, banks_every_overrun };
enum class MissingThread : uint8_t { silences_timer, process_is_signalled, found_at_expiry };

// ---- Sleeps and descriptors ----
enum class CpuClockSleep : uint8_t { thread_clock_unsupported, own_thread_invalid, unsupported };
enum class TimerfdClocks : uint8_t { all_but_tai, realtime_and_monotonic };

// ---- Signals ----
enum class Numbering : uint8_t { of_linux, of_aix, of_freebsd, of_solaris, least_posix };
enum class Queueing : uint8_t { real_time_signals, all_signals, by_code };
enum class SigqueueAccount : uint8_t { receiver, sender };

// The defaults are Linux 6.18.
struct Profile {
  std::string_view name = "linux";
  std::string_view title = "Linux 6.18";

  // Ticks.
  Rule<int64_t> hz{250};
  Rule<bool> highres{true};
  Rule<HighresException> highres_exception{HighresException::none};
  Rule<TickSource> tick_source{TickSource::exact};
  Rule<bool> expires_on_equal_tick{true};
  Rule<bool> short_interval_is_a_tick{true};
  Rule<bool> adds_arming_jiffy{true};
  Rule<TieOrder> tie_order{TieOrder::by_clock};

  // Clocks.
  Rule<bool> linux_clocks{true};
  Rule<bool> raw_clock{true};
  Rule<bool> wake_alarm_clocks{false};
  Rule<CpuClocks> cpu_clocks{CpuClocks::any_timers};
  Rule<bool> truncates_clock_setting{false};
  Rule<ClockSetting> clock_setting{ClockSetting::checked_first};
  Rule<ClockStep> clock_step{ClockStep::moves_timers};
  Rule<bool> monotonic_counts_suspend{false};
  Rule<bool> exec_resets_thread_clock{false};

  // Which calls there are.
  Rule<bool> timerfd{true};
  Rule<bool> signalfd{true};
  Rule<bool> thread_id_notification{true};
  Rule<bool> timer_slack{true};
  Rule<bool> adjtimex{true};
  Rule<bool> thread_rusage{true};
  Rule<bool> aix_calls{false};

  // All timers.
  Rule<int64_t> unprivileged_floor_ms{0};
  Rule<int64_t> relative_ceiling_seconds{kNoLimit};
  Rule<int64_t> absolute_ceiling_seconds{kNoLimit};

  // Interval timers.
  Rule<Granularity> real_itimer_granularity{Granularity::exact};
  Rule<Granularity> cpu_itimer_granularity{Granularity::exact};
  Rule<BadTimeval> bad_timeval{BadTimeval::refused};
  Rule<int64_t> itimer_max_seconds{kNoLimit};
  Rule<AlarmCall> alarm_call{AlarmCall::sets_real_itimer};
  Rule<int64_t> alarm_max_seconds{kNoLimit};
  Rule<bool> ualarm_takes_seconds{false};
  Rule<bool> itimer_checks_idle_interval{true};
  Rule<IdleInterval> itimer_idle_interval{IdleInterval::kept_on_cpu_clocks};
  Rule<bool> old_value_despite_error{false};
  Rule<NullSetting> null_setting{NullSetting::disarms};
  Rule<ItimerOwner> itimer_owner{ItimerOwner::process};
  Rule<ItimerCode> itimer_signal_code{ItimerCode::kernel};
  Rule<bool> real_itimer_rests{true};
  Rule<bool> real_itimer_follows_clock{false};
  Rule<bool> overdue_itimer_reads_zero{false};
  Rule<bool> cpu_itimer_counts_ticks{true};
  Rule<bool> cpu_itimer_adds_tick{true};
  Rule<bool> cpu_itimer_keeps_phase{true};
  Rule<OffsetFrom> incinterval_counts_from{OffsetFrom::now};

  // POSIX timers.
  Rule<Granularity> timer_granularity{Granularity::exact};
  Rule<int64_t> timer_max{kNoLimit};
  Rule<TimerIds> timer_ids{TimerIds::rising};
  Rule<int64_t> first_timer_id{0};
  Rule<bool> timer_ids_can_be_chosen{true};
  Rule<NullTimerSetting> null_timer_setting{NullTimerSetting::einval};
  Rule<bool> timer_checks_idle_interval{true};
  Rule<IdleInterval> timer_idle_interval{IdleInterval::cleared};
  Rule<bool> overdue_timer_reads_zero{false};
  Rule<bool> silent_timer_outlives_disarming{true};
  Rule<bool> cpu_timer_reads_ahead{true};
  Rule<bool> timer_rests{true};
  Rule<int64_t> overrun_max{2'147'483'647};
  Rule<OverrunCap> overrun_cap{OverrunCap::saturates};
  Rule<OverrunOnSet> overrun_on_set{OverrunOnSet::cleared};

  // POSIX timers' signals.
  Rule<StaleSignal> signal_after_set{StaleSignal::dropped_when_taken};
  Rule<StaleSignal> signal_after_delete{StaleSignal::dropped_when_taken};
  Rule<bool> exec_drops_timer_signals{true};
  Rule<IgnoredTimer> ignored_timer{IgnoredTimer::held_aside};
  Rule<bool> timer_prefers_running_thread{true};
  Rule<bool> preempt_rt{false};
  Rule<MissingThread> missing_thread{MissingThread::silences_timer};

  // Sleeps and descriptors.
  Rule<bool> negative_sleep_returns{false};
  Rule<bool> past_sleep_waits_for_tick{true};
  Rule<CpuClockSleep> cpu_clock_sleep{CpuClockSleep::thread_clock_unsupported};
  Rule<bool> sleep_rounds_up{false};
  Rule<bool> select_gives_time_left{true};
  Rule<TimerfdClocks> timerfd_clocks{TimerfdClocks::all_but_tai};

  // Signals.
  Rule<Numbering> numbering{Numbering::of_linux};
  Rule<bool> faults_go_first{true};
  Rule<bool> sigprof_goes_first{false};
  Rule<Queueing> queueing{Queueing::real_time_signals};
  Rule<int64_t> sigqueue_max{kNoLimit};
  Rule<SigqueueAccount> sigqueue_counts_at{SigqueueAccount::receiver};
  Rule<bool> keeps_blocked_ignored_signal{true};
  Rule<bool> cpu_limit_repeats{true};

  const SignalTable& signals() const;
  Duration tick_length() const;
};

// Every system, the default first.
std::span<const Profile> all_profiles();
// Finds one by its name or an alias, in lower case. Null if there is none.
const Profile* find_profile(std::string_view name);

}  // namespace timersim
