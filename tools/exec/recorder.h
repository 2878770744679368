// Passes what happens in a run on to a trace writer, if there is one.
#pragma once

#include <cstdint>
#include <string>

#include "tools/exec/call.h"
#include "tools/views/trace_writer.h"

namespace timersim::exec {

class Recorder : public TraceListener {
 public:
  // A program may run for ever, and most formats keep every event until the end.
  static constexpr int64_t kMostEvents = 1'000'000;

  explicit Recorder(TraceWriter* writer) : writer_(writer) {}

  void on_trace(const TraceEvent& event) override;
  void on_change(const StateChange& change) override;
  // Does nothing if the call has been shown already.
  void on_call(Call& call);
  void on_return(const Call& call, const Return& result);

  // `trouble` is why the run could not go on, if so: a line, and any notes after it.
  void finish(Instant end, const std::string& trouble = "");
  bool was_cut_short() const { return events_ > kMostEvents; }

 private:
  bool has_room(Instant now);

  TraceWriter* writer_;
  int64_t events_ = 0;
};

}  // namespace timersim::exec
