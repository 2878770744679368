#include "tools/views/history.h"

#include <fmt/format.h>

#include "tools/language/format.h"
#include "tools/views/event_text.h"

namespace timersim {

void History::on_trace(const TraceEvent& event) {
  constexpr size_t kLength = 6;
  if (event.fact == Fact::handler_returned) return;
  if (events_.size() == kLength) events_.pop_front();
  events_.push_back(event);
}

void History::on_end() {
  for (const TraceEvent& event : events_) {
    lines_.push_back(
        fmt::format("{:>12}  {}", format_time(event.time), describe(event, *names_, profile_)));
  }
}

}  // namespace timersim
