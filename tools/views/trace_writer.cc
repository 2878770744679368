#include "tools/views/trace_writer.h"

#include "tools/language/encoding.h"
#include "tools/views/formats.h"
#include "tools/views/story/story.h"

namespace timersim {
namespace {

using Write = void(const Story&, const TraceOptions&, std::ostream&);

// Keeps the run, and writes it when it is over.
class Recorder : public Story {
 public:
  Recorder(const TraceSubject& subject, TraceOptions options, std::ostream& out, Write* write)
      : Story(subject), options_(std::move(options)), out_(out), write_(write) {}

  void flush() override {
    if (write_ != write_explanation) return;
    put_in_order();
    write_(*this, options_, out_);
    forget_steps();
    options_.framed = false;
  }

  void finish(Instant end) override {
    Story::finish(end);
    write_(*this, options_, out_);
  }

 private:
  TraceOptions options_;
  std::ostream& out_;
  Write* write_;
};

}  // namespace

std::string CallResult::text() const {
  std::string list;
  for (const auto& [field, its_value] : fields) {
    list.append(list.empty() ? " {" : ", ").append(field).append("=").append(its_value);
  }
  return list.empty() ? value : value + list + "}";
}

std::string heading_of(const TraceSubject& subject) {
  return printable(subject.title) + " on " + (subject.is_simulated ? "" : "a real kernel, as ") +
         std::string(subject.profile.name);
}

const std::vector<std::string>& trace_formats() {
  static const std::vector<std::string> formats = {"text", "json", "timeline",
                                                   "svg",  "html", "perfetto"};
  return formats;
}

std::unique_ptr<TraceWriter> make_trace_writer(const TraceSubject& subject,
                                               const TraceOptions& options, std::ostream& out) {
  const auto recorder = [&](Write* write) {
    return std::make_unique<Recorder>(subject, options, out, write);
  };
  const std::string& format = options.format;
  if (format == "text" && options.explain) return recorder(write_explanation);
  if (format == "text") return make_text_writer(subject, options, out);
  if (format == "json") return make_json_writer(subject, options, out);
  if (format == "timeline") return recorder(write_timeline);
  if (format == "svg") return recorder(write_svg);
  if (format == "html") return recorder(write_html);
  if (format == "perfetto") return recorder(write_perfetto);
  return nullptr;
}

}  // namespace timersim
