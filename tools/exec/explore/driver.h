// Steers one run: names each point as it comes, deviates there if the plan says so, and notes what
// else could have been done.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>

#include "tools/exec/explore/stepping.h"
#include "tools/exec/explore/trial.h"
#include "tools/exec/world.h"

namespace timersim::exec {

class Driver final : public Steering {
 public:
  // It fills in the trial's figures and deviations as it goes. The narrator may be null.
  Driver(const Plan& plan, SharedInput& input, Narrator* narrator, Trial& trial)
      : plan_(plan), input_(input), narrator_(narrator), trial_(trial), left_(plan.schedule) {}

  // If the run has been stopped, or is in a deadlock.
  std::optional<Outcome> forced_outcome() const { return forced_outcome_; }
  std::vector<Proposal> proposals();

  size_t choose(const Choice& choice) override;
  Duration delay(const Delay& delay) override;
  void on_start(World& world) override;
  void on_trace(const TraceEvent& event) override;
  bool before_own_code(Thread& thread) override;
  bool before_call(Thread& thread) override;
  void check_limits() override;
  void on_deadlock() override;

 private:
  // How far a thread has got.
  struct Progress {
    int64_t lineage = 0;
    int64_t children = 0;
    std::map<int64_t, int64_t> calls;  // How many of each number.
    int64_t last_call = 0;
    int64_t history = kEmptyHistory;
    uint64_t site = 0;
    // Since its last call.
    std::map<std::pair<Point::Kind, int64_t>, int64_t> visits;
    int64_t steps = 0;
    int skips = 0;
    // It has yielded here, and the kernel has yet to ask about a hold-up.
    std::optional<Point> yielded_at;
    bool has_yielded = false;
  };

  Progress& progress_of(Tid thread);
  Point next_point(Point::Kind kind, Tid thread, int64_t mark = 0);
  bool yield_once(Thread& thread, Point::Kind kind, int64_t next_call = 0);
  int64_t answer_at(const Point& point, Tid thread);
  void note_hold(Thread& thread, const Point& point, Duration length);

  bool step_own_code(Thread& thread);
  bool is_worth_surveying(Thread& thread, const Interruptions& possible);
  void survey_instruction(Sighting seen, const Interruptions& possible);
  bool deviate_at_instruction(Thread& thread, Point point);
  bool is_surveying() const;
  Sighting sighting_at(const Point& point, const std::vector<Instant>& deadlines) const;
  [[noreturn]] void stop(Outcome outcome, const std::string& why);

  const Plan& plan_;
  SharedInput& input_;
  Narrator* const narrator_;
  Trial& trial_;
  World* world_ = nullptr;
  Schedule left_;
  std::map<Tid, Progress> progress_;
  int64_t next_lineage_ = 0;  // For the next thread that turns up.

  Survey survey_;
  bool minds_time_ = false;  // The program has done something that a delay could matter to.
  std::map<uint64_t, int> surveys_of_site_;
  int64_t steps_surveyed_ = 0;

  Duration delayed_;         // In all.
  Instant released_;         // The end of the last hold-up.
  int64_t calls_since_ = 0;  // Since then.
  int64_t upcalls_ = 0;
  Duration started_ = real_time();
  std::string misfit_;
  std::optional<Outcome> forced_outcome_;
};

}  // namespace timersim::exec
