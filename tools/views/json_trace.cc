#include <boost/json/serialize.hpp>
#include <boost/json/value.hpp>
#include <utility>

#include "tools/script/encoding.h"
#include "tools/script/vocabulary.h"
#include "tools/views/event_text.h"
#include "tools/views/trace_view.h"

namespace timersim {
namespace {

namespace json = boost::json;

// One document, with one event on each line.
class JsonTrace : public TraceView {
 public:
  JsonTrace(const Scenario& scenario, std::ostream& out) : TraceView(scenario), out_(out) {}

  void on_begin(const Names& names) override {
    TraceView::on_begin(names);
    out_ << R"({"file":)" << json::value(printable(source().name())) << R"(,"profile":)"
         << json::value(scenario().config.profile.name) << R"(,"events":[)";
  }

  void on_trace(const TraceEvent& event) override {
    json::object entry =
        begin(event.time, name_of(event.fact), describe(event, names(), signals()));
    if (event.process != 0) entry["process"] = names().label(Pid{event.process});
    if (event.thread != 0) entry["thread"] = names().label(Tid{event.thread});
    if (event.timer != TimerRef{}) entry["timer"] = names().label(event.timer);
    if (event.signal != 0) entry["signal"] = signals().name_of(event.signal);
    if (event.clause) entry["clause"] = event.clause->id;
    if (event.count != 0) entry["count"] = event.count;
    if (!event.value.is_zero()) entry["value_ns"] = event.value.ns();
    if (!event.interval.is_zero()) entry["interval_ns"] = event.interval.ns();
    write(entry);
  }

  void on_observed(const Observation& observation, Instant time) override {
    if (const auto* started = std::get_if<CallStarted>(&observation)) {
      write(begin(time, "call", started->invocation));
    } else if (const auto* returned = std::get_if<CallReturned>(&observation)) {
      const Outcome& outcome = returned->outcome;
      const OutcomeReader reader(scenario(), names(), returned->invocation.process);
      json::object entry = begin(time, "return", returned->invocation);
      entry["result"] = reader.result_text(*returned->invocation.call, outcome);
      json::object& fields = entry["fields"].emplace_object();
      for (const FieldValue& field : outcome.fields) {
        fields[name_of(field.field)] = reader.value_text(field, outcome);
      }
      write(entry);
    } else if (const auto* event = std::get_if<ThreadEvent>(&observation)) {
      if (event->kind != Expect::Kind::callback) return;
      const std::string thread = names().label(event->thread);
      json::object entry = begin(time, "callback", thread + " starts a callback");
      entry["process"] = names().label(event->process);
      entry["thread"] = thread;
      write(entry);
    }
  }

  void on_end() override { out_ << "\n]}\n"; }

 private:
  void on_stuck(const Failure& failure) override {
    json::object entry = begin(failure.time, "stuck", failure.message);
    entry["line"] = source().position_of(failure.where).line;
    entry["notes"] = json::array(failure.notes.begin(), failure.notes.end());
    write(entry);
  }

  static json::object begin(Instant time, std::string_view kind, std::string_view text) {
    return {{"time_ns", time.since_zero().ns()}, {"kind", kind}, {"text", printable(text)}};
  }
  json::object begin(Instant time, std::string_view kind, const Invocation& invocation) const {
    json::object entry = begin(time, kind, source().text(invocation.call->span));
    entry["process"] = names().label(invocation.process);
    entry["thread"] = names().label(invocation.thread);
    entry["line"] = source().position_of(invocation.call->span).line;
    entry["call"] = invocation.call->spec->name;
    return entry;
  }

  void write(const json::object& entry) { out_ << std::exchange(separator_, ",\n") << entry; }

  std::ostream& out_;
  std::string_view separator_ = "\n";
};

}  // namespace

std::unique_ptr<TraceView> make_json_trace(const Scenario& scenario, std::ostream& out) {
  return std::make_unique<JsonTrace>(scenario, out);
}

}  // namespace timersim
