// What a quiz can be about. A seed must always give the same problem, or sheets that have been
// handed out could not be marked: add a topic, and leave the draws of these as they are.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "tools/classroom/quiz/problem.h"

namespace timersim {

struct Topic {
  std::string_view name;
  void (*draft)(Dice&, Problem&);
};

std::span<const Topic> all_topics();
// By its name or the start of it, with any case and any mark between words. Null if there is none.
const Topic* find_topic(std::string_view name);
std::string list_of_topics();
// For a message: "unknown topic 'x'; ...".
std::string unknown_topic(std::string_view name);
// For a seed that comes without one.
const Topic& topic_for(int64_t seed);

void draft_overruns(Dice& dice, Problem& problem);
void draft_lost_signals(Dice& dice, Problem& problem);
void draft_alarm_remainder(Dice& dice, Problem& problem);
void draft_fork_exec(Dice& dice, Problem& problem);
void draft_cpu_timers(Dice& dice, Problem& problem);
void draft_tick_rounding(Dice& dice, Problem& problem);
void draft_clock_steps(Dice& dice, Problem& problem);

// For topics: a time as a file writes it.
std::string us(int64_t microseconds);
inline std::string ms(int64_t milliseconds) { return us(milliseconds * 1000); }

}  // namespace timersim
