// Compares what happened with what a line expected, and describes any difference.
#pragma once

#include <optional>
#include <string>

#include "tools/checker/checker.h"

namespace timersim {

class Judge {
 public:
  Judge(const Scenario& scenario, const Names& names) : scenario_(scenario), names_(names) {}

  std::optional<Failure> of_start(const Statement& statement, Instant time) const;
  std::optional<Failure> of_return(const CallReturned& returned, Instant time) const;
  std::optional<Failure> of_event(const Statement& statement, const ThreadEvent& event) const;
  std::optional<Failure> of_abandoned(const CallAbandoned& abandoned) const;

  // The line that would claim the event, such as "@1s child: expect SIGALRM {code=SI_KERNEL}".
  std::string expect_line(const ThreadEvent& event) const;
  std::string text(Span span) const { return std::string(scenario_.source->text(span)); }

 private:
  // What follows `expect`, without the fields.
  std::string subject(const ThreadEvent& event) const;

  const Scenario& scenario_;
  const Names& names_;
};

bool allows_never(const Call& call);
// Whether the line expects more of the call than that it does not fail.
bool expects_a_return(const Call& call);

}  // namespace timersim
