// Passes what happens in a run on to a trace writer, if there is one.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "tools/exec/call.h"
#include "tools/views/trace_writer.h"

namespace timersim::exec {

// A call that has been shown, and whose return has not: a handler may yet come first.
struct OpenCall {
  TracedCall call;
  std::optional<CallResult> result;  // Without one, the call is to be made again.
};

class Recorder : public TraceListener {
 public:
  // A program may run for ever, and most formats keep every event until the end.
  static constexpr int64_t kMostEvents = 1'000'000;

  explicit Recorder(TraceWriter* writer) : writer_(writer) {}

  bool is_on() const { return writer_ != nullptr; }
  void on_trace(const TraceEvent& event) override;
  void on_change(const StateChange& change) override;
  // Does nothing if the call has been shown already. `terms` are those of its wait, if any.
  void on_call(Call& call, const ForeignWait& terms = {});
  void on_return(Call& call, const Return& result);
  // Call when the thread is back in the code that made its call.
  void show_return(const World& world, Thread& thread);
  // Points to where the thread is in its source, until the next call is shown.
  void show_line(const World& world, Thread& thread);
  // `what` is as in the log of a Lease.
  void on_reading(const World& world, const Thread& thread, int what, Duration reading);

  // `trouble` is why the run could not go on, if so: a line, and any notes after it.
  void finish(Instant end, const std::string& trouble = "");
  bool was_cut_short() const { return events_ > kMostEvents; }

 private:
  bool has_room(Instant now);

  TraceWriter* writer_;
  int64_t events_ = 0;
};

}  // namespace timersim::exec
