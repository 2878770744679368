#include <iostream>

#include "tools/cli/command.h"
#include "tools/cli/files.h"
#include "tools/cli/limit_options.h"
#include "tools/cli/real_options.h"
#include "tools/cli/terminal.h"
#include "tools/commands/trace.h"

namespace timersim {
namespace {

ExitCode trace_on_real_kernel(const Source& source, RealOptions real, const TraceOptions& options,
                              Console& console) {
  real.kind = RealJob::Kind::trace;
  real.trace = options;
  const RealResult result = run_on_real_kernel({source}, real).front();
  console.err << result.details();
  console.out << result.output;
  return result.verdict == Verdict::passed   ? ExitCode::ok
         : result.verdict == Verdict::failed ? ExitCode::failed
                                             : ExitCode::wrong_input;
}

ExitCode trace(const Arguments& arguments, Console& console) {
  const std::optional<RealOptions> real = real_options_if_asked(arguments);
  const std::string format = arguments.choice("format", trace_formats());
  const size_t columns = &console.out == &std::cout && format != "svg" ? columns_of_terminal() : 0;
  const TraceOptions view{
      .format = format,
      .explain = arguments.has("explain"),
      .style = console.style,
      .width = static_cast<size_t>(
          arguments.whole_number("width", TraceOptions::kLeastWidth).value_or(columns))};
  const RunLimits limits = limits_from(arguments);
  const Profile* const profile = arguments.profile();

  const auto document = read_document(arguments.single_operand("scenario file"), console.in);
  if (!document) return report_mistakes(console, {document.error()});
  if (real) return trace_on_real_kernel(document->source, *real, view, console);
  const auto status = trace_source(document->source, {profile, limits, view}, console.out);
  return status ? *status : report_mistakes(console, status.error());
}

}  // namespace

Command trace_command() {
  return {
      "trace",
      "FILE",
      "show what happens in a scenario, checking nothing",
      {
          {"profile", "NAME", "run on this profile, not the first that the file names"},
          kOnOption,
          kKernelOption,
          kToleranceOption,
          {"format", "FORMAT", "text, json, timeline, svg, html or perfetto"},
          {"explain", "", "say why each step happens, with its clause"},
          {"width", "N", "fit N columns (default: the terminal's); for svg, N pixels"},
          kMaxStepsOption,
          kMaxThreadsOption,
          kMaxTimersOption,
      },
      "  timersim trace scenarios/overruns/overrun_while_blocked.tsim\n"
      "  timersim trace --explain scenarios/overruns/overrun_while_blocked.tsim\n"
      "  timersim trace --format html mine.tsim > mine.html\n"
      "  timersim trace --profile linux-6.1 --format json mine.tsim\n",
      trace,
  };
}

}  // namespace timersim
