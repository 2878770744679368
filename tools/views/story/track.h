// The values that one thing has had during a run.
#pragma once

#include <algorithm>
#include <compare>
#include <cstdint>
#include <vector>

#include "sim/time.h"

namespace timersim {

// A place in a run. Much can happen at one instant, so steps are numbered too.
struct Moment {
  Instant time;
  int64_t serial = 0;

  friend constexpr auto operator<=>(const Moment&, const Moment&) = default;
};

template <typename Value>
class Track {
 public:
  struct Entry {
    Moment from;
    Value value;
  };

  const Value& latest() const { return entries_.back().value; }
  // Never empty: the first is the default value, from the start of the run.
  const std::vector<Entry>& entries() const { return entries_; }

  void set(Moment from, const Value& value) {
    if (value == latest()) return;
    if (from > entries_.back().from) entries_.push_back({from});
    entries_.back().value = value;
  }

  // Sets it to what `edit` makes of the latest value.
  template <typename Edit>
  void change(Moment from, Edit edit) {
    Value value = latest();
    edit(value);
    set(from, value);
  }

  // Keeps only the latest value, as if it had always been so.
  void forget_past() { entries_ = {{Moment{}, latest()}}; }

  const Value& at(Moment moment) const { return std::prev(after(moment))->value; }
  Instant next_change(Moment moment) const {
    const auto next = after(moment);
    return next == entries_.end() ? Instant::never() : next->from.time;
  }

 private:
  auto after(Moment moment) const {
    return std::ranges::upper_bound(entries_, moment, {}, &Entry::from);
  }

  std::vector<Entry> entries_{1};
};

}  // namespace timersim
