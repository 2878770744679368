#include "tools/language/profile_words.h"

#include <algorithm>
#include <iterator>
#include <sstream>

#include "tools/language/spelling.h"

namespace timersim {
namespace {

constexpr std::string_view kGranularityWords =
    "exact whole_microseconds sixteenth_tick_minimum tick_minimum whole_ticks jiffies";
constexpr std::string_view kIdleIntervalWords = "cleared kept_on_cpu_clocks kept";
constexpr std::string_view kStaleSignalWords =
    "dropped_when_taken delivered withdrawn loses_details";

// By rule, in the order of its enum. The rules that are not here take `no` and `yes`, or a number.
constexpr std::pair<std::string_view, std::string_view> kAnswerWords[] = {
    {"highres_exception", "none posix_timers_wait monotonic_timers root_timers"},
    {"tick_source", "exact pc_oscillator"},
    {"tie_order", "by_arming by_clock"},
    {"cpu_clocks", "any_timers own_timers no_timers absent"},
    {"clock_setting", "checked_first privilege_first"},
    {"clock_step", "moves_timers callout_checks_clock callout_runs_out"},
    {"real_itimer_granularity", kGranularityWords},
    {"cpu_itimer_granularity", kGranularityWords},
    {"bad_timeval", "refused carried unchecked"},
    {"alarm_call", "sets_real_itimer calls_setitimer has_own_timer"},
    {"itimer_idle_interval", kIdleIntervalWords},
    {"null_setting", "disarms reads reads_if_asked"},
    {"itimer_owner", "process thread_for_cpu_time thread"},
    {"itimer_signal_code", "si_kernel si_noinfo"},
    {"incinterval_counts_from", "now present_deadline"},
    {"timer_granularity", kGranularityWords},
    {"timer_ids", "rising lowest_free lowest_free_in_system"},
    {"null_timer_setting", "einval efault"},
    {"timer_idle_interval", kIdleIntervalWords},
    {"overrun_cap", "saturates one_below wraps"},
    {"overrun_on_set", "cleared banked_survives untouched"},
    {"signal_after_set", kStaleSignalWords},
    {"signal_after_delete", kStaleSignalWords},
    {"ignored_timer", "held_aside banks_overruns runs_on banks_every_overrun"},
    {"missing_thread", "silences_timer process_is_signalled found_at_expiry"},
    {"cpu_clock_sleep", "thread_clock_unsupported own_thread_invalid unsupported"},
    {"timerfd_clocks", "all_but_tai realtime_and_monotonic"},
    {"numbering", "linux aix freebsd solaris posix"},
    {"queueing", "real_time_signals all_signals by_code"},
    {"sigqueue_counts_at", "receiver sender"},
};

}  // namespace

const RuleInfo* find_rule(std::string_view name) {
  for (const RuleInfo& rule : all_rules()) {
    if (same_word(rule.name, name)) return &rule;
  }
  return nullptr;
}

std::vector<std::string> answer_words(const RuleInfo& rule) {
  for (const auto& [name, list] : kAnswerWords) {
    if (name != rule.name) continue;
    std::istringstream words{std::string(list)};
    return {std::istream_iterator<std::string>(words), {}};
  }
  if (rule.answers.empty()) return {};
  return {"no", "yes"};
}

AnswerRange answer_range(const RuleInfo& rule) {
  if (rule.name == "hz") return {1, 1'000'000, false};
  if (rule.name == "unprivileged_floor_ms" || rule.name == "first_timer_id") {
    return {0, 1'000'000, false};
  }
  if (rule.name == "overrun_max") return {1, INT32_MAX, false};
  return {1, UINT32_MAX, true};  // A limit on seconds, timers or signals.
}

std::string answer_word(const RuleInfo& rule, int64_t value) {
  if (!rule.answers.empty()) return answer_words(rule).at(value);
  return value == kNoLimit ? std::string(kUnlimited) : std::to_string(value);
}

std::string rule_setting(const RuleInfo& rule, const Profile& profile) {
  return std::string(rule.name) + " = " + answer_word(rule, rule.value(profile));
}

std::vector<const RuleInfo*> differing_rules(const Profile& a, const Profile& b) {
  std::vector<const RuleInfo*> rules;
  for (const RuleInfo& rule : all_rules()) {
    if (rule.value(a) != rule.value(b)) rules.push_back(&rule);
  }
  return rules;
}

}  // namespace timersim
