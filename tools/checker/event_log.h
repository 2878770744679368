// The events that no `expect` has claimed yet.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <utility>

#include "tools/checker/machine.h"

namespace timersim {

class EventLog {
 public:
  struct Entry {
    int64_t serial;
    ThreadEvent event;
  };

  size_t size() const { return events_.size(); }

  void add(const ThreadEvent& event) {
    by_thread_.emplace(event.thread, next_serial_);
    events_.emplace(next_serial_++, event);
  }

  // The oldest of the thread's, or of all if no thread is given.
  std::optional<Entry> oldest(std::optional<Tid> thread) const {
    auto found = events_.begin();
    if (thread) {
      const auto first = by_thread_.lower_bound({*thread, 0});
      if (first == by_thread_.end() || first->first != *thread) return std::nullopt;
      found = events_.find(first->second);
    }
    if (found == events_.end()) return std::nullopt;
    return Entry{found->first, found->second};
  }

  void remove(const Entry& entry) {
    by_thread_.erase({entry.event.thread, entry.serial});
    events_.erase(entry.serial);
  }

 private:
  std::map<int64_t, ThreadEvent> events_;
  std::set<std::pair<Tid, int64_t>> by_thread_;
  int64_t next_serial_ = 0;
};

}  // namespace timersim
