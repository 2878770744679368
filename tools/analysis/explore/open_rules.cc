#include "tools/analysis/explore/open_rules.h"

#include <algorithm>
#include <sstream>
#include <string>

#include "tools/language/profile_words.h"
#include "tools/language/spelling.h"

namespace timersim {

std::span<const OpenRule> open_rules() {
  // clang-format off
  static const std::vector<OpenRule> rules = {
      {{}, {"hz=50", "hz=51", "hz=60", "hz=250", "hz=1000"}},
      {{}, {"highres=yes timer_granularity=exact real_itimer_granularity=exact truncates_clock_setting=no", "expires_on_equal_tick=no"}},
      {{"interval", "ualarm"}, {"short_interval_is_a_tick=yes"}},
      {{"clock_settime"}, {"clock_setting=privilege_first"}},
      {{"suspend"}, {"monotonic_counts_suspend=yes"}},
      {{"cpuclock", "threadclock"}, {"cpu_clocks=any_timers"}},

      {{"clock_"}, {"linux_clocks=yes"}},
      {{"timerfd"}, {"timerfd=yes"}},
      {{"signalfd"}, {"signalfd=yes"}},
      {{"notify"}, {"thread_id_notification=yes"}},
      {{"prctl"}, {"timer_slack=yes"}},
      {{"prctl"}, {"timer_ids_can_be_chosen=yes"}},
      {{"adjtimex"}, {"adjtimex=yes"}},
      {{"getrusage"}, {"thread_rusage=yes"}},

      {{"itimer", "ualarm"}, {"real_itimer_granularity=exact", "real_itimer_granularity=tick_minimum"}},
      {{"itimer"}, {"cpu_itimer_granularity=exact", "cpu_itimer_granularity=tick_minimum"}},
      {{"itimer"}, {"itimer_max_seconds=100000000"}},
      {{"alarm"}, {"alarm_call=calls_setitimer real_itimer_granularity=exact", "alarm_call=has_own_timer real_itimer_granularity=exact"}},
      {{"alarm"}, {"alarm_max_seconds=2147483647"}},
      {{"ualarm"}, {"ualarm_takes_seconds=yes"}},
      {{"itimer", "ualarm"}, {"itimer_idle_interval=cleared", "itimer_idle_interval=kept_on_cpu_clocks"}},
      {{"itimer", "timer_settime"}, {"old_value_despite_error=yes"}},
      {{"itimer"}, {"null_setting=disarms", "null_setting=reads_if_asked"}},
      {{"code"}, {"itimer_signal_code=si_noinfo"}},
      {{"itimer", "ualarm"}, {"real_itimer_rests=yes"}},
      {{"clock_settime", "suspend"}, {"real_itimer_follows_clock=yes"}},
      {{"itimer", "alarm"}, {"overdue_itimer_reads_zero=yes"}},
      {{"itimer"}, {"cpu_itimer_counts_ticks=yes"}},
      {{"itimer"}, {"cpu_itimer_adds_tick=yes"}},
      {{"itimer"}, {"cpu_itimer_keeps_phase=no"}},

      {{"timer_settime", "clock_getres"}, {"timer_granularity=exact", "timer_granularity=tick_minimum"}},
      {{"timer_create", "sysconf"}, {"timer_max=unlimited"}},
      {{"timer_create"}, {"timer_ids=rising", "timer_ids=lowest_free_in_system"}},
      {{"timer_create"}, {"first_timer_id=1 timer_max=unlimited"}},
      {{"timer_settime"}, {"null_timer_setting=efault"}},
      {{"timer_settime"}, {"timer_checks_idle_interval=yes"}},
      {{"timer_settime"}, {"overdue_timer_reads_zero=yes"}},
      {{"timer_settime"}, {"timer_rests=yes"}},
      {{"timer_create", "sysconf"}, {"overrun_max=2147483647"}},
      {{"timer_settime"}, {"signal_after_set=dropped_when_taken", "signal_after_set=withdrawn", "signal_after_set=loses_details"}},
      {{"timer_delete", "exec"}, {"signal_after_delete=dropped_when_taken", "signal_after_delete=withdrawn", "signal_after_delete=loses_details"}},
      {{"exec"}, {"exec_drops_timer_signals=yes"}},
      {{"timer_settime"}, {"ignored_timer=held_aside"}},

      {{"sleep"}, {"negative_sleep_returns=yes"}},
      {{"clock_nanosleep"}, {"cpu_clock_sleep=unsupported", "cpu_clock_sleep=thread_clock_unsupported"}},
      {{"sleep"}, {"sleep_rounds_up=yes"}},
      {{"select"}, {"select_gives_time_left=yes"}},

      {{}, {"queueing=all_signals", "queueing=by_code"}},
      {{}, {"sigqueue_max=unlimited"}},
      {{}, {"keeps_blocked_ignored_signal=no"}},
      {{"setrlimit"}, {"cpu_limit_repeats=yes"}},
  };
  // clang-format on
  return rules;
}

std::vector<const OpenRule*> open_rules_for(const Source& source) {
  const std::string text = to_lower(source.text());
  const auto is_in_text = [&](std::string_view word) {
    return text.find(word) != std::string::npos;
  };
  std::vector<const OpenRule*> rules;
  for (const OpenRule& rule : open_rules()) {
    if (rule.words.empty() || std::ranges::any_of(rule.words, is_in_text)) rules.push_back(&rule);
  }
  return rules;
}

void apply_answer(std::string_view answer, Profile& profile) {
  std::istringstream settings{std::string(answer)};
  for (std::string setting; settings >> setting;) {
    const size_t equals = setting.find('=');
    const RuleInfo& rule = *find_rule(setting.substr(0, equals));
    const std::string word = setting.substr(equals + 1);
    const std::vector<std::string> words = answer_words(rule);
    rule.set_value(profile, !words.empty()       ? std::ranges::find(words, word) - words.begin()
                            : word == kUnlimited ? kNoLimit
                                                 : std::stoll(word));
  }
}

}  // namespace timersim
