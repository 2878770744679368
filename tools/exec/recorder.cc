#include "tools/exec/recorder.h"

#include <sstream>
#include <utility>

#include "tools/exec/call_text.h"
#include "tools/exec/world.h"

namespace timersim::exec {
namespace {

TracedCall traced(const Call& call) {
  return {call.kernel.now(), call.process.id, call.self, name_of(call.made), call.text};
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

void Recorder::on_call(Call& call) {
  if (!call.text.empty() || !has_room(call.kernel.now())) return;
  call.text = text_of(call);
  writer_->on_call(traced(call));
}

void Recorder::on_return(const Call& call, const Return& result) {
  if (writer_ != nullptr && !call.text.empty()) {
    writer_->on_return(traced(call), text_of(call, result));
  }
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
