// Tells a run's deviations in words, with source lines, and what came of them.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "tools/exec/explore/schedule.h"
#include "tools/exec/source/locator.h"
#include "tools/exec/world.h"
#include "tools/views/labels.h"

namespace timersim::exec {

class Narrator {
 public:
  explicit Narrator(const Profile& profile) : profile_(profile), labels_(profile) {}

  // The thread is stopped at the call, which it is about to make.
  void on_call(Thread& thread);
  void on_own_code(const Thread& thread);
  void on_hold(Thread& thread, Point::Kind where, Duration length);
  void on_choice(const Choice& choice, const Candidate& chosen);
  void on_trace(const TraceEvent& event);
  void on_deadlock(const World& world);

  // "If main is held up for 1s between alarm at race.c:14 and pause at race.c:15, SIGALRM comes
  // first, and pause never returns." `ending` is the last clause, unless there is a deadlock.
  std::string sentence(const std::string& ending) const;
  // How to get source lines, if there are none.
  std::string advice() const;

 private:
  struct Site {
    std::string function;
    std::string line;  // "race.c:14", or empty.
    int call = 0;      // The system call's number.

    std::string text() const { return line.empty() ? function : function + " at " + line; }
  };
  // What happens while a thread is held up.
  struct Meanwhile {
    Tid thread;
    Pid process;
    bool has_woken;  // So a signal that it takes may have come before.
    bool is_over = false;
    std::string signal;
    std::string other_thread;
    std::string timer;
  };

  Site site_of(Thread& thread, bool is_at_call);
  std::string place_before(const Site& last, const Site& next) const;
  std::string place_of(Thread& thread, Point::Kind where);
  std::string label(const Candidate& candidate) const;
  std::string label(const Thread& thread) const;
  Meanwhile* open_hold();

  const Profile& profile_;
  Labels labels_;
  Locator locator_;
  bool has_lines_ = false;
  // Each thread's latest call outside any handler, in the first, and so on.
  std::map<Tid, std::vector<Site>> last_calls_;
  std::vector<std::string> conditions_;
  std::optional<Meanwhile> meanwhile_;  // For the last hold-up.
  std::string hang_;
};

}  // namespace timersim::exec
