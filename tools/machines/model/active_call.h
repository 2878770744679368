// One call of a scenario on the model, from the system call that it makes to its Outcome.
#pragma once

#include <optional>
#include <vector>

#include "kernel/kernel.h"
#include "tools/checker/call_arguments.h"
#include "tools/checker/call_outputs.h"
#include "tools/checker/machine.h"
#include "tools/machines/model/c_library.h"
#include "tools/machines/model/delivery_counts.h"

namespace timersim {

// All that a scenario's calls act on.
struct SimulatedSystem {
  SimulatedSystem(const Scenario& scenario, TraceListener* tracer)
      : kernel(scenario.config, tracer),
        library(kernel, scenario.config.profile),
        names(scenario, Kernel::kFirstThread) {}

  Kernel kernel;
  CLibrary library;
  DeliveryCounts counts;
  Names names;
};

// It must not move while its call is in progress: the kernel writes into it.
class ActiveCall final : CallContext {
 public:
  ActiveCall(SimulatedSystem& system, const Invocation& invocation)
      : system_(system), invocation_(invocation) {}

  const Invocation& invocation() const { return invocation_; }

  // Makes the call, whose names must all be bound. Says what it has created, if anything.
  std::optional<Created> start();
  // Whether it is a siglongjmp that has left the handlers.
  bool has_jumped() const {
    return call().spec->id == CallId::siglongjmp && immediate_ && *immediate_;
  }
  // `resumed` is what the kernel gave when the thread came back.
  Outcome finish(const Result<int64_t>& resumed) const;

 private:
  // Nothing if the call can block.
  using Immediate = std::optional<Result<int64_t>>;

  Immediate make();
  Immediate poll(PollRequest::Call which, const CallArguments& in, In<Timespec> timeout,
                 In<SignalSet> mask);

  int value_of(NameId name) const override { return system_.names.value_of(name).value_or(-1); }
  Duration reading_at_start(ClockSource clock) const override { return readings(clock).at_start; }
  Duration reading_now(ClockSource clock) const override { return readings(clock).now; }
  Kernel::Readings readings(ClockSource clock) const;

  const Call& call() const { return *invocation_.call; }

  SimulatedSystem& system_;
  Invocation invocation_;
  Immediate immediate_;
  CallOutputs outputs_;
  std::vector<Descriptor> watched_;
  std::optional<std::vector<Descriptor>> ready_;
};

}  // namespace timersim
