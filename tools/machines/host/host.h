// Runs scenarios on the kernel that this program is running on.
#pragma once

#include <optional>
#include <string>

#include "tools/checker/checker.h"

namespace timersim {

struct RunningKernel {
  // `is_guest` says that the machine is ours alone, so that its clock may be set.
  static RunningKernel find(bool is_guest);

  const Profile* profile;  // The one nearest to its version.
  Duration tick;
  bool highres;
  int cpus;
  bool is_guest;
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
  // A process was reaped automatically, so there is no telling whether a signal killed it.
  bool missed_an_end = false;
};

// check() on real processes, of which none is left afterwards. The plan must have no reason to
// skip. Throws std::system_error if they cannot be started.
RealRun run_on_kernel(const Scenario& scenario, const RunningKernel& kernel, const Plan& plan,
                      RunListener& listener);

// Every call in the file, the handlers' first and in order.
std::vector<const Call*> all_calls_in(const Scenario& scenario);

}  // namespace timersim
