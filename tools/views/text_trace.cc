#include <fmt/format.h>

#include <optional>
#include <utility>
#include <vector>

#include "tools/language/encoding.h"
#include "tools/language/format.h"
#include "tools/views/event_text.h"
#include "tools/views/formats.h"

namespace timersim {
namespace {

// A call is held back, with the events that it causes, to see whether it returns at once and can
// share a line with its result.
class TextWriter : public TraceWriter {
 public:
  TextWriter(TraceSubject subject, const TraceOptions& options, std::ostream& out)
      : subject_(std::move(subject)), out_(out), style_(options.style) {
    if (!options.framed) return;
    out_ << style_.faint(text_margin("time", "line") + heading_of(subject_)) << '\n';
  }

  void on_trace(const TraceEvent& event) override {
    if (!out_) return;  // Without the writing, the rest of the run takes next to no time.
    if (held_ && (event.time != held_->time || event.fact == Fact::delivered)) release();
    held_ ? caused_.push_back(event) : write(event);
  }

  void on_call(const TracedCall& call) override {
    release();
    held_ = call;
  }

  void on_return(const TracedCall& call, const CallResult& result) override {
    const std::string ending = " = " + result.text();
    if (held_ && held_->thread == call.thread && held_->time == call.time) return release(ending);
    release();
    write(call, "... " + call.name + ending);
  }

  void on_remark(const Remark& remark) override {
    if (remark.kind == Remark::Kind::callback) {
      release();
      write(remark.time, 0, "  " + printable(remark.text));
    } else if (remark.kind == Remark::Kind::stuck || remark.kind == Remark::Kind::unfinished) {
      release();
      write(remark.time, remark.line, style_.yellow(printable(remark.text)));
      for (const std::string& note : remark.notes) write(remark.time, 0, "  " + printable(note));
    }
  }

  void flush() override { release(); }
  void finish(Instant /*end*/) override { release(); }

 private:
  void release(const std::string& ending = " ...") {
    if (const auto call = std::exchange(held_, {})) write(*call, call->text + ending);
    for (const TraceEvent& event : std::exchange(caused_, {})) write(event);
  }

  void write(const TracedCall& call, const std::string& text) {
    const std::string thread = subject_.labels.of(call.thread);
    write(call.time, call.line,
          style_.bold(printable(thread == "main" ? text : thread + ": " + text)));
  }
  void write(const TraceEvent& event) {
    write(event.time, 0, "  " + printable(describe(event, subject_.labels, subject_.profile)));
  }
  void write(Instant time, size_t line, const std::string& text) {
    out_ << text_margin(time, line) << text << '\n';
  }

  TraceSubject subject_;
  std::ostream& out_;
  Style style_;
  std::optional<TracedCall> held_;
  std::vector<TraceEvent> caused_;
};

}  // namespace

std::string text_margin(std::string_view time, std::string_view line) {
  return fmt::format("{:>12}  {:>4}  ", time, line);
}

std::string text_margin(Instant time, size_t line) {
  return text_margin(format_time(time), line == 0 ? "" : std::to_string(line));
}

std::unique_ptr<TraceWriter> make_text_writer(const TraceSubject& subject,
                                              const TraceOptions& options, std::ostream& out) {
  return std::make_unique<TextWriter>(subject, options, out);
}

}  // namespace timersim
