#include "tools/views/labels.h"

#include "tools/checker/names.h"
#include "tools/language/vocabulary.h"

namespace timersim {

std::string Labels::of(Tid thread) const {
  return thread == Kernel::kFirstThread ? "main" : "thread " + std::to_string(number_of(thread));
}

std::string Labels::of(Pid process) const {
  const bool is_first = first_thread_of(process) == Kernel::kFirstThread;
  return is_first ? "main" : "process " + std::to_string(number_of(process));
}

std::string Labels::of(const TimerRef& timer) const {
  using enum TimerRef::Kind;
  if (timer.kind == interval && Itimer{timer.id} == Itimer::own_alarm) return "the alarm";
  if (timer.kind == interval) return constant_name(Type::itimer, timer.id, profile_);
  return (timer.kind == descriptor ? "timerfd " : "timer ") + std::to_string(timer.id);
}

std::string ScenarioLabels::of(Tid thread) const { return names_->label(thread); }
std::string ScenarioLabels::of(Pid process) const { return names_->label(process); }
std::string ScenarioLabels::of(const TimerRef& timer) const { return names_->label(timer); }

}  // namespace timersim
