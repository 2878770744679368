// The formats of a trace, for any program that runs on a Kernel:
//
//   const Labels labels(config.profile);
//   const auto writer = make_trace_writer({"./a.out", config.profile, labels}, {"html"}, out);
//   Kernel kernel(config, writer.get());
//   ...  // Around each call, if it is to be shown: writer->on_call, then writer->on_return.
//   writer->finish(kernel.now());
//
// trace_view.h does this for a scenario.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <ostream>
#include <string>
#include <utility>
#include <vector>

#include "kernel/profile.h"
#include "sim/trace.h"
#include "tools/language/source.h"
#include "tools/views/labels.h"
#include "tools/views/style.h"

namespace timersim {

// What is being traced. All that it refers to must outlive the writer.
struct TraceSubject {
  std::string title;
  const Profile& profile;
  const Labels& labels;
  const Source* source = nullptr;  // Line numbers are its lines, from 1; 0 is no line.
  // A real kernel cannot be looked into. It reports only Fact::delivered and Fact::killed.
  bool is_simulated = true;
};

struct TracedCall {
  Instant time;  // Of its start or of its return, whichever is being reported.
  Pid process;
  Tid thread;
  std::string name;  // "alarm"
  std::string text;  // "alarm(3)"
  size_t line = 0;
};

struct CallResult {
  std::string value;  // "0", "EINTR"
  std::vector<std::pair<std::string, std::string>> fields;

  // "0 {value=1s, interval=0}"
  std::string text() const;
};

// Something that happens outside the kernel.
struct Remark {
  enum class Kind : uint8_t {
    callback,    // The thread starts a SIGEV_THREAD function.
    wait,        // The script lets time pass.
    claim,       // An `expect` takes an event.
    mismatch,    // An expectation does not hold.
    stuck,       // The run, or one line of it, cannot go on.
    assumption,  // The step before rests on an assumed rule of the profile.
    unfinished,  // The run ends with a call under way, or a timer armed.
  };

  Kind kind;
  Instant time;
  std::string text;
  std::vector<std::string> notes;
  size_t line = 0;
  Pid process{};
  Tid thread{};
};

class TraceWriter : public TraceListener {
 public:
  // Comes before all that the call causes.
  virtual void on_call(const TracedCall& call) = 0;
  virtual void on_return(const TracedCall& call, const CallResult& result) = 0;
  virtual void on_remark(const Remark& remark) = 0;
  // The script is now carrying out this line.
  virtual void on_line(size_t /*line*/, Instant /*time*/) {}

  // In the text format, writes what has been held back. The run may go on afterwards.
  virtual void flush() {}
  // Must be called once, last. Every format but plain text and JSON is written only now.
  virtual void finish(Instant end) = 0;
};

struct TraceOptions {
  static constexpr int64_t kLeastWidth = 40;  // That a user may ask for.

  std::string format = "text";
  bool explain = false;  // HTML and Perfetto always do, and SVG never.
  Style style;
  size_t width = 0;  // In columns, or 0 for the usual. An SVG takes a large number as pixels.
  // If not, text has no heading and no list of clauses, and HTML is only the page's data, as JSON.
  bool framed = true;

  // Whether a person gets a sentence for each step.
  bool has_sentences() const { return format == "html" || (explain && format != "svg"); }
};

// The default comes first.
const std::vector<std::string>& trace_formats();

// Null if the format is not one of those.
std::unique_ptr<TraceWriter> make_trace_writer(const TraceSubject& subject,
                                               const TraceOptions& options, std::ostream& out);

}  // namespace timersim
