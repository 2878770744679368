// An event's line goes after the line that was under way when it happened, so that waiting for it
// holds nothing up. Inside a `repeat`, one line must serve every round; if the rounds differ, the
// lines go after the block instead.
#include "tools/checker/update/missing_expects.h"

#include <algorithm>
#include <map>
#include <vector>

#include "tools/language/format.h"

namespace timersim {
namespace {

using Events = std::vector<RecordedEvent>;
// The events that follow one line, for each time that it ran.
using Rounds = std::map<int64_t, Events>;

Events find_unclaimed(const Scenario& scenario, const Recording& recording) {
  Events unclaimed;
  std::map<Tid, const RecordedEvent*> last_claimed;
  for (int64_t serial = 0; serial < std::ssize(recording.events); ++serial) {
    const RecordedEvent& recorded = recording.events[serial];
    const ThreadEvent& event = recorded.event;
    if (recorded.claimed_at) {
      last_claimed[event.thread] = &recorded;
    } else if (event.kind != Expect::Kind::signal ||
               !scenario.tallied.contains(event.info.signal)) {
      unclaimed.push_back(recorded);
      // A thread's events are claimed in order, so this one must wait for the line of an older one.
      const RecordedEvent* const older = last_claimed[event.thread];
      if (older != nullptr && older->claimed_at > serial) unclaimed.back().anchors = older->anchors;
    }
  }
  return unclaimed;
}

bool are_alike(const Rounds& rounds, int64_t times_run) {
  const auto alike = [](const RecordedEvent& a, const RecordedEvent& b) {
    return a.thread == b.thread && a.event.kind == b.event.kind;
  };
  return std::ssize(rounds) == times_run && std::ranges::all_of(rounds, [&](const auto& round) {
           return std::ranges::equal(round.second, rounds.begin()->second, alike);
         });
}

std::map<const Statement*, Rounds> group_by_line(const Events& events) {
  std::map<const Statement*, Rounds> lines;
  for (const RecordedEvent& event : events) {
    lines[event.anchors.back().statement][event.anchors.back().round].push_back(event);
  }
  return lines;
}

// Says whether it moved any.
bool move_out_of_uneven_repeats(Events& events, const Recording& recording) {
  std::map<const Statement*, bool> is_even;
  for (const auto& [line, rounds] : group_by_line(events)) {
    is_even[line] = are_alike(rounds, recording.rounds.at(line));
  }
  bool moved = false;
  for (RecordedEvent& event : events) {
    if (is_even[event.anchors.back().statement] || event.anchors.size() == 1) continue;
    event.anchors.pop_back();
    event.timer.clear();  // The name may have been rebound by then.
    moved = true;
  }
  return moved;
}

// The line for the event at `index` of every round, with whatever is the same in all of them.
std::string expect_line(const Profile& profile, const Rounds& rounds, size_t index) {
  Samples signals;
  std::map<Field, Samples> fields;
  for (const auto& [round, events] : rounds) {
    const RecordedEvent& recorded = events[index];
    const SignalInfo& info = recorded.event.info;
    signals.add_word(profile.signals().name_of(info.signal), true);
    const Outcome outcome = Outcome::of_signal(info);
    for (const Field field : signal_fields()) {
      const std::optional<Number> value = outcome.find(field);
      const std::string text = field == Field::timer ? recorded.timer
                               : value               ? format_value(type_of(field), *value, profile)
                                                     : "";
      text.empty() ? fields[field].add_absence(true) : fields[field].add_word(text, true);
    }
  }
  const RecordedEvent& first = rounds.begin()->second[index];
  std::string line = rounds.size() == 1 ? "@" + format_time(first.event.time) + " " : "";
  line += (first.thread == "main" ? "" : first.thread + ": ") + "expect ";
  if (first.event.kind == Expect::Kind::killed) return line + "killed " + signals.pattern();
  line += first.event.kind == Expect::Kind::callback ? "callback" : signals.pattern();
  return line + constant_fields(fields);
}

}  // namespace

void add_missing_expects(const Scenario& scenario, const Recording& recording, Edits& edits) {
  Events unclaimed = find_unclaimed(scenario, recording);
  while (move_out_of_uneven_repeats(unclaimed, recording)) {
  }
  for (const auto& [line, rounds] : group_by_line(unclaimed)) {
    for (size_t index = 0; index < rounds.begin()->second.size(); ++index) {
      edits.add_line_after(line->span, expect_line(scenario.config.profile, rounds, index));
    }
  }
}

}  // namespace timersim
