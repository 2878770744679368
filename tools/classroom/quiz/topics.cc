#include "tools/classroom/quiz/topics.h"

#include <algorithm>

#include "tools/language/format.h"
#include "tools/language/spelling.h"
#include "tools/language/tokens.h"

namespace timersim {
namespace {

constexpr Topic kTopics[] = {
    {"overruns", draft_overruns},
    {"lost-signals", draft_lost_signals},
    {"alarm-remainder", draft_alarm_remainder},
    {"fork-and-exec", draft_fork_exec},
    {"cpu-timers", draft_cpu_timers},
    {"tick-rounding", draft_tick_rounding},
    {"clock-steps", draft_clock_steps},
};

}  // namespace

std::span<const Topic> all_topics() { return kTopics; }

const Topic* find_topic(std::string_view name) {
  std::string start(name);
  std::ranges::replace_if(
      start, [](char c) { return c == ' ' || c == '_'; }, '-');
  const auto fits = [&](const Topic& topic) { return starts_with_word(topic.name, start); };
  return std::ranges::count_if(kTopics, fits) == 1 ? std::ranges::find_if(kTopics, fits) : nullptr;
}

std::string list_of_topics() {
  std::string list;
  for (const Topic& topic : kTopics) list.append(list.empty() ? "" : ", ").append(topic.name);
  return list;
}

std::string unknown_topic(std::string_view name) {
  return "unknown topic " + in_quotes(name) + "; the topics are: " + list_of_topics();
}

const Topic& topic_for(int64_t seed) { return kTopics[seed % std::ssize(kTopics)]; }

std::string us(int64_t microseconds) { return format_duration(1_us * microseconds); }

}  // namespace timersim
