#include "tools/exec/recorder.h"

#include <sstream>
#include <utility>

#include "tools/exec/call_text.h"
#include "tools/exec/world.h"

namespace timersim::exec {
namespace {

TracedCall traced(const Call& call) {
  return {call.kernel.now(), call.process.id, call.self, name_of(call.made), call.text, call.line};
}

}  // namespace

bool Recorder::has_room(Instant now) {
  if (writer_ != nullptr && ++events_ > kMostEvents) {
    finish(now, "the trace is full, and the program goes on without it");
  }
  return writer_ != nullptr;
}

void Recorder::on_trace(const TraceEvent& event) {
  if (has_room(event.time)) writer_->on_trace(event);
}

void Recorder::on_change(const StateChange& change) {
  if (writer_ != nullptr) writer_->on_change(change);
}

void Recorder::on_call(Call& call, const ForeignWait& terms) {
  if (!call.text.empty() || !has_room(call.kernel.now())) return;
  call.text = text_of(call, terms);
  if (const auto& line_of = call.world.options.line_of_call) {
    call.line = line_of(call.tracee);
    writer_->on_line(0, call.kernel.now());
  }
  const std::optional<OpenCall> open = std::exchange(call.thread.open_call, {});
  if (!open || open->call.text != call.text) return writer_->on_call(traced(call));
  writer_->on_trace({.fact = Fact::restarted,
                     .clause = "signal.interrupt",
                     .process = number_of(call.process.id),
                     .thread = number_of(call.self),
                     .time = call.kernel.now()});
}

void Recorder::on_return(Call& call, const Return& result) {
  if (writer_ == nullptr) return;
  std::optional<OpenCall>& open = call.thread.open_call;
  // A restarted call that has had no need to wait this time has not been shown again.
  if (call.text.empty() && (!open || open->call.name != name_of(call.made) || open->result)) return;
  open = {traced(call)};
  if (result != fail(kRestartAlways)) open->result = text_of(call, result);
}

void Recorder::show_return(const World& world, Thread& thread) {
  if (writer_ == nullptr || !thread.open_call || !thread.open_call->result) return;
  OpenCall open = *std::exchange(thread.open_call, {});
  open.call.time = world.kernel.now();
  writer_->on_return(open.call, *open.result);
}

void Recorder::show_line(const World& world, Thread& thread) {
  const auto& line_of = world.options.line_of_call;
  if (writer_ != nullptr && line_of) writer_->on_line(line_of(thread.tracee), world.kernel.now());
}

void Recorder::on_reading(const World& world, const Thread& thread, int what, Duration reading) {
  if (!has_room(world.kernel.now())) return;
  TracedCall call = {world.kernel.now(), thread.process.id, thread.id};
  CallResult result;
  describe_reading(world.profile, what, reading, call, result);
  writer_->on_call(call);
  writer_->on_return(call, result);
}

void Recorder::finish(Instant end, const std::string& trouble) {
  TraceWriter* const writer = std::exchange(writer_, nullptr);
  if (writer == nullptr) return;
  std::istringstream lines(trouble);
  if (Remark remark{Remark::Kind::stuck, end}; std::getline(lines, remark.text)) {
    for (std::string note; std::getline(lines >> std::ws, note);) remark.notes.push_back(note);
    writer->on_remark(remark);
  }
  writer->finish(end);
}

}  // namespace timersim::exec
