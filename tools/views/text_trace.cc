#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "tools/script/encoding.h"
#include "tools/script/format.h"
#include "tools/views/event_text.h"
#include "tools/views/trace_view.h"

namespace timersim {
namespace {

// A call is held back, with the events that it causes, to see whether it returns at once and can
// share a line with its result.
class TextTrace : public TraceView {
 public:
  TextTrace(const Scenario& scenario, std::ostream& out, Style style)
      : TraceView(scenario), out_(out), style_(style) {}

  void on_begin(const Names& names) override {
    TraceView::on_begin(names);
    out_ << style_.faint(fmt::format("{:>12}  {:>4}  {} on {}", "time", "line",
                                     printable(source().name()), scenario().config.profile.name))
         << '\n';
  }

  void on_trace(const TraceEvent& event) override {
    if (held_ && (event.time != held_since_ || event.fact == Fact::delivered)) release();
    held_ ? caused_.push_back(event) : write(event);
  }

  void on_observed(const Observation& observation, Instant time) override {
    if (const auto* started = std::get_if<CallStarted>(&observation)) {
      release();
      held_ = started->invocation;
      held_since_ = time;
    } else if (const auto* returned = std::get_if<CallReturned>(&observation)) {
      const Invocation& call = returned->invocation;
      const OutcomeReader reader(scenario(), names(), call.process);
      const std::string result = " = " + reader.result_text(*call.call, returned->outcome) +
                                 reader.fields_text(returned->outcome);
      if (held_ && held_->thread == call.thread && held_since_ == time) return release(result);
      release();
      write(time, call, fmt::format("... {}{}", call.call->spec->name, result));
    } else if (const auto* event = std::get_if<ThreadEvent>(&observation)) {
      if (event->kind != Expect::Kind::callback) return;
      release();
      write(time, "", "  " + names().label(event->thread) + " starts a callback");
    }
  }

  void on_end() override { release(); }

 private:
  void on_stuck(const Failure& failure) override {
    release();
    const std::string line = std::to_string(source().position_of(failure.where).line);
    write(failure.time, line, style_.yellow(printable(failure.message)));
    for (const std::string& note : failure.notes) write(failure.time, "", "  " + printable(note));
  }

  void release(const std::string& ending = " ...") {
    if (const auto call = std::exchange(held_, {})) {
      write(held_since_, *call, std::string(source().text(call->call->span)) + ending);
    }
    for (const TraceEvent& event : std::exchange(caused_, {})) write(event);
  }

  void write(Instant time, const Invocation& call, const std::string& text) {
    const std::string thread = names().label(call.thread);
    write(time, std::to_string(source().position_of(call.call->span).line),
          style_.bold(printable(thread == "main" ? text : thread + ": " + text)));
  }
  void write(const TraceEvent& event) {
    write(event.time, "", "  " + printable(describe(event, names(), signals())));
  }
  void write(Instant time, std::string_view line, const std::string& text) {
    out_ << fmt::format("{:>12}  {:>4}  {}\n", format_time(time), line, text);
  }

  std::ostream& out_;
  Style style_;
  std::optional<Invocation> held_;
  Instant held_since_;
  std::vector<TraceEvent> caused_;
};

}  // namespace

std::unique_ptr<TraceView> make_text_trace(const Scenario& scenario, std::ostream& out,
                                           Style style) {
  return std::make_unique<TextTrace>(scenario, out, style);
}

}  // namespace timersim
