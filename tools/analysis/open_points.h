// The things that POSIX leaves open and that a scenario can come to depend on.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace timersim {

// The profile that is the standard itself, and no real system.
inline constexpr std::string_view kStandardProfile = "posix";

enum class OpenPoint : uint8_t {
  set_with_signal_pending,
  deleted_with_signal_pending,
  exec_with_signal_pending,
  overrun_before_delivery,
  overrun_without_signal,
  overrun_after_set,
  overrun_limit,
  timer_limit,
  invalid_timer_id,
  others_cpu_clock,
  default_signal,
  further_clocks,
  timer_id_value,
  callback_mask,
  odd_timer_setting,
  bad_idle_interval,
  itimer_mixed,
  itimer_granularity,
  unknown_itimer,
  null_itimer_setting,
  huge_itimer_value,
  itimer_reload_while_pending,
  alarm_rounding,
  sleep_and_alarm,
  sleep_rounding,
  jump_out_of_sleep,
  long_usleep,
  early_wake_up,
  select_time_left,
  clock_resolution,
  clock_privilege,
  setting_other_clock,
  monotonic_origin,
  clock_step,
  suspend,
  cpu_accounting,
  soft_cpu_limit,
  hard_cpu_limit,
  bad_pointer,
  timerfd_call,
  signalfd_call,
  prctl_slack,
  prctl_timer_ids,
  adjtimex_call,
  thread_rusage,
  signal_call,
  signal_order,
  stacked_handlers,
  repeated_signal,
  blocked_and_ignored,
  choice_of_thread,
  simultaneous_timers,
};

// "POSIX leaves unspecified what ...".
std::string statement_of(OpenPoint point);
// What real systems do, from their profiles where a rule decides it.
std::vector<std::string> practice_on(OpenPoint point);

}  // namespace timersim
