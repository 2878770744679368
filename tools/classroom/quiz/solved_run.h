// The run of a problem with its answers filled in, and what can be looked up in its trace.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "tools/views/story/story.h"
#include "tools/views/trace_view.h"

namespace timersim {

using Steps = std::vector<const Step*>;

class SolvedRun {
 public:
  // The scenario must pass.
  explicit SolvedRun(std::string text);
  SolvedRun(const SolvedRun&) = delete;
  SolvedRun& operator=(const SolvedRun&) = delete;
  ~SolvedRun();

  const Story& story() const { return *story_; }

  // The start of the line's call, or the delivery or death that its `expect` claims.
  const Step& step_of_line(size_t line) const;
  const Call& call_of(const Step& start) const;
  const Step& return_of(const Step& start) const;
  // The last call to start by then.
  const Step& call_at(Moment moment) const;
  // By its label. Only that process's own interval timer will do. Null if it has none.
  const TimerHistory* timer(std::string_view label, const ProcessHistory& process) const;

  // These give what happened after `from`, up to and including `to`.
  Steps calls(CallId id, Moment from, Moment to) const;
  Steps events(Fact fact, Moment from, Moment to) const;
  Steps events(Fact fact, const TimerHistory& timer, Moment from, Moment to) const;
  // From the start of the run.
  Steps events(Fact fact, Signal signal, const ProcessHistory& process, Moment to) const;

 private:
  class Recorder;

  template <typename Test>
  Steps select(Moment from, Moment to, Test test) const;

  Source source_;
  Scenario scenario_;
  Story* story_ = nullptr;  // The recorder owns it.
  std::unique_ptr<Recorder> recorder_;
  std::unique_ptr<Machine> machine_;  // It has the names that the story uses.
};

struct Stretch {
  Instant from;
  Instant to;
};

// When the thread was at that activity, up to `end`.
std::vector<Stretch> stretches_of(const ThreadHistory& thread, ThreadHistory::Activity activity,
                                  Instant end);

}  // namespace timersim
