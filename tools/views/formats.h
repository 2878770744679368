// Each format's own entry point. make_trace_writer chooses among them.
#pragma once

#include <functional>
#include <memory>
#include <ostream>
#include <string>
#include <string_view>

#include "tools/views/trace_writer.h"

namespace timersim {

class Story;

// These write as the run goes.
std::unique_ptr<TraceWriter> make_text_writer(const TraceSubject& subject,
                                              const TraceOptions& options, std::ostream& out);
std::unique_ptr<TraceWriter> make_json_writer(const TraceSubject& subject,
                                              const TraceOptions& options, std::ostream& out);

// These need the whole of it.
void write_explanation(const Story& run, const TraceOptions& options, std::ostream& out);
void write_timeline(const Story& run, const TraceOptions& options, std::ostream& out);
void write_svg(const Story& run, const TraceOptions& options, std::ostream& out);
void write_perfetto(const Story& run, const TraceOptions& options, std::ostream& out);
void write_html(const Story& run, const TraceOptions& options, std::ostream& out);

// "good.tsim on linux"
std::string heading_of(const TraceSubject& subject);
// The columns of the text formats, up to where the text starts.
std::string text_margin(std::string_view time, std::string_view line);
std::string text_margin(Instant time, size_t line);
// Breaks the text between words to fit `width`, unless that is 0, and indents it past the margin.
void write_wrapped(std::ostream& out, std::string margin, std::string_view text, size_t width,
                   const std::function<std::string(std::string)>& paint = {});

}  // namespace timersim
