#include "tools/exec/explore/trial.h"

#include <sstream>

#include "tools/exec/explore/driver.h"

namespace timersim::exec {

Trial run_trial(const Program& program, SharedInput& input, const Plan& plan, Narrator* narrator,
                TraceWriter* trace) {
  Trial trial;
  Driver driver(plan, input, narrator, trial);
  // Nothing but the schedule may differ between two runs.
  Options options = program.options;
  options.closed = true;
  options.seed = options.seed.value_or(0);
  options.measures_computation = false;
  options.steering = &driver;

  const Redirection streams(input);
  std::ostringstream notes;
  const Duration start = real_time();
  Outcome& outcome = trial.figures.outcome;
  try {
    const ExitStatus status = run_program(program.command, program.config, notes, trace, options);
    outcome = status.signal != 0 ? Outcome{Outcome::Kind::killed, status.signal}
                                 : Outcome{Outcome::Kind::exited, status.code};
  } catch (const CannotRun& failure) {
    trial.trouble = failure.message;
    outcome = driver.forced_outcome().value_or(Outcome{Outcome::Kind::failed, failure.status});
  }
  trial.figures.real_length = real_time() - start;
  trial.proposals = driver.proposals();
  trial.out = streams.out();
  trial.err = streams.err();
  trial.notes = notes.str();
  return trial;
}

}  // namespace timersim::exec
