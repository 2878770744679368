// What a trace calls threads, processes and timers.
#pragma once

#include <string>

#include "kernel/profile.h"
#include "proc/ids.h"
#include "sim/trace.h"

namespace timersim {

class Names;

// By number: "main" for the first thread and process, "thread 2002", "timer 0", "ITIMER_REAL".
class Labels {
 public:
  explicit Labels(const Profile& profile) : profile_(profile) {}
  virtual ~Labels() = default;

  virtual std::string of(Tid thread) const;
  virtual std::string of(Pid process) const;
  virtual std::string of(const TimerRef& timer) const;

 private:
  const Profile& profile_;
};

// By the names that a scenario gives. They must be bound before they are used.
class ScenarioLabels : public Labels {
 public:
  using Labels::Labels;

  void bind(const Names& names) { names_ = &names; }
  const Names& names() const { return *names_; }

  std::string of(Tid thread) const override;
  std::string of(Pid process) const override;
  std::string of(const TimerRef& timer) const override;

 private:
  const Names* names_ = nullptr;
};

}  // namespace timersim
