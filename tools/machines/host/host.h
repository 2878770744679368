// Runs scenarios on the kernel that this program is running on.
#pragma once

#include <optional>
#include <string>

#include "tools/checker/checker.h"

namespace timersim {

struct RunningKernel {
  // `is_guest` says that the machine is ours alone, so that its clock may be set.
  static RunningKernel find(bool is_guest);

  std::string label;  // What it calls itself. For people only.
  Duration tick;
  bool shows_tick;  // If not, `tick` is the usual one.
  bool highres;
  bool preempt_rt;
  int cpus;
  bool is_guest;

  // What the controller uses.
  bool has_proc;
  bool has_pidfd;
  bool shows_fatal_signals;  // Of zombies, in /proc.
};

inline constexpr Duration kMostComputing = 5_s;

// What the model says a scenario needs of a real machine.
struct Plan {
  std::optional<std::string> reason_to_skip;
  Instant end;
  int cpus = 1;
  // A delay longer than this can change a count of expiries, whatever the tolerance.
  Duration margin = Duration::max();
  bool kills_a_process = false;
  bool uses_slack = false;  // Which a real-time thread does not have.
};
Plan plan_run(const Scenario& scenario, const RunningKernel& kernel);

struct RealRun {
  std::optional<Failure> failure;
  // How far the controller fell behind the script, or how long other work delayed the run.
  Duration lateness;
  // There is no telling whether a signal killed some process, as when it was reaped automatically.
  bool missed_an_end = false;
  // How much later than in the model its computations ended, all small delays together.
  Duration drift;
};

// check() on real processes, of which none is left afterwards. The plan must have no reason to
// skip. Throws std::system_error if they cannot be started.
RealRun run_on_kernel(const Scenario& scenario, const RunningKernel& kernel, const Plan& plan,
                      RunListener& listener);

// Every call in the file, the handlers' first and in order.
std::vector<const Call*> all_calls_in(const Scenario& scenario);

}  // namespace timersim
