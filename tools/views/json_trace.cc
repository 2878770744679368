#include <boost/json/serialize.hpp>
#include <boost/json/value.hpp>
#include <optional>
#include <utility>

#include "tools/language/encoding.h"
#include "tools/views/event_text.h"
#include "tools/views/formats.h"
#include "tools/views/story/sentences.h"

namespace timersim {
namespace {

namespace json = boost::json;

// One document, with one event on each line.
class JsonWriter : public TraceWriter {
 public:
  JsonWriter(const TraceSubject& subject, bool explain, std::ostream& out)
      : labels_(subject.labels), profile_(subject.profile), out_(out) {
    if (explain) story_.emplace(subject);
    out_ << R"({"file":)" << json::value(printable(subject.title)) << R"(,"profile":)"
         << json::value(subject.profile.name) << R"(,"events":[)";
  }

  void on_change(const StateChange& change) override {
    if (story_) story_->on_change(change);
  }

  void on_trace(const TraceEvent& event) override {
    if (!out_) return;  // Without the writing, the rest of the run takes next to no time.
    json::object entry = begin(event.time, name_of(event.fact), describe(event, labels_, profile_));
    if (event.process != 0) entry["process"] = labels_.of(Pid{event.process});
    if (event.thread != 0) entry["thread"] = labels_.of(Tid{event.thread});
    if (event.timer != TimerRef{}) entry["timer"] = labels_.of(event.timer);
    if (event.signal != 0) entry["signal"] = profile_.signals().name_of(event.signal);
    if (event.clause) entry["clause"] = event.clause->id;
    if (event.choice != ThreadChoice::none) entry["choice"] = name_of(event.choice);
    if (event.fact == Fact::clock_refused) entry["clock"] = clock_name(event, profile_);
    if (event.count != 0) entry["count"] = event.count;
    if (!event.value.is_zero()) entry["value_ns"] = event.value.ns();
    if (!event.interval.is_zero()) entry["interval_ns"] = event.interval.ns();
    if (story_) entry["explanation"] = explain(*story_, event);
    write(entry);
  }

  void on_call(const TracedCall& call) override {
    if (story_) story_->on_call(call);
    write(begin("call", call));
  }

  void on_return(const TracedCall& call, const CallResult& result) override {
    if (story_) story_->on_return(call, result);
    json::object entry = begin("return", call);
    entry["result"] = printable(result.value);
    json::object& fields = entry["fields"].emplace_object();
    for (const auto& [field, value] : result.fields) fields[field] = printable(value);
    write(entry);
  }

  void on_remark(const Remark& remark) override {
    if (remark.kind == Remark::Kind::callback) {
      json::object entry = begin(remark.time, "callback", remark.text);
      entry["process"] = labels_.of(remark.process);
      entry["thread"] = labels_.of(remark.thread);
      write(entry);
    } else if (remark.kind == Remark::Kind::stuck || remark.kind == Remark::Kind::assumption ||
               remark.kind == Remark::Kind::unfinished) {
      const std::string_view kind = remark.kind == Remark::Kind::stuck        ? "stuck"
                                    : remark.kind == Remark::Kind::assumption ? "assumption"
                                                                              : "unfinished";
      json::object entry = begin(remark.time, kind, remark.text);
      if (remark.line != 0) entry["line"] = remark.line;
      entry["notes"] = json::array(remark.notes.begin(), remark.notes.end());
      write(entry);
    }
  }

  void finish(Instant /*end*/) override { out_ << "\n]}\n"; }

 private:
  // An event that counts skipped expiries has several sentences.
  static std::string explain(Story& story, const TraceEvent& event) {
    story.forget_steps();
    story.on_trace(event);
    story.put_in_order();
    std::string text;
    for (const Step& step : story.steps()) {
      text.append(text.empty() ? "" : " ").append(sentence_for(step, story));
    }
    return text;
  }

  static json::object begin(Instant time, std::string_view kind, std::string_view text) {
    return {{"time_ns", time.since_zero().ns()}, {"kind", kind}, {"text", printable(text)}};
  }
  json::object begin(std::string_view kind, const TracedCall& call) const {
    json::object entry = begin(call.time, kind, call.text);
    entry["process"] = labels_.of(call.process);
    entry["thread"] = labels_.of(call.thread);
    if (call.line != 0) entry["line"] = call.line;
    entry["call"] = call.name;
    return entry;
  }

  void write(const json::object& entry) { out_ << std::exchange(separator_, ",\n") << entry; }

  const Labels& labels_;
  const Profile& profile_;
  std::ostream& out_;
  std::optional<Story> story_;
  std::string_view separator_ = "\n";
};

}  // namespace

std::unique_ptr<TraceWriter> make_json_writer(const TraceSubject& subject,
                                              const TraceOptions& options, std::ostream& out) {
  return std::make_unique<JsonWriter>(subject, options.explain, out);
}

}  // namespace timersim
