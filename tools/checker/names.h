// What a run's names stand for, and what to call the things that it has made.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "sim/trace.h"
#include "tools/language/scenario.h"

namespace timersim {

// A call has made a timer, a descriptor or a thread.
struct Created {
  Type type;
  Pid process;  // The one that it belongs to.
  int id;
  std::optional<NameId> name;
  bool is_signalfd = false;
};

class Names {
 public:
  Names(const Scenario& scenario, Tid first_thread);

  void record(const Created& created);

  // Nothing until a call has given the name.
  std::optional<int> value_of(NameId name) const { return values_[static_cast<size_t>(name)]; }
  // A thread that no call made is taken to be a process's first.
  Pid process_of(Tid thread) const;

  // A name that a line could use for it now.
  std::optional<std::string> current_name(Type type, Pid process, int id) const;
  std::optional<std::string> current_name(Tid thread) const;

  // For messages: the name that it was given, even if since rebound, or else a description.
  std::string label(Tid thread) const;
  std::string label(Pid process) const { return label(first_thread_of(process)); }
  std::string label(const TimerRef& timer) const;
  // Such as "signalfd f". Nothing unless the name stands for a signalfd.
  std::optional<std::string> signalfd_label(NameId name) const;

 private:
  std::optional<NameId> given_name(Type type, Pid process, int id) const;
  void index_recent() const;

  const Scenario& scenario_;
  std::vector<std::optional<int>> values_;
  std::vector<bool> signalfds_;  // By name, like `values_`.
  // A run that passes seldom asks about what it has made, so that is indexed only on demand.
  mutable std::deque<Created> recent_;
  mutable std::unordered_map<uint64_t, NameId> given_;
  mutable std::unordered_map<Tid, Pid> processes_;
};

}  // namespace timersim
