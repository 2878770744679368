#include <sys/ioctl.h>
#include <unistd.h>

#include <iostream>

#include "tools/cli/command.h"
#include "tools/cli/files.h"
#include "tools/cli/limit_options.h"
#include "tools/cli/real_kernel.h"
#include "tools/language/parser.h"
#include "tools/machines/model/simulator.h"
#include "tools/views/trace_view.h"

namespace timersim {
namespace {

// 0 unless `out` leads to a terminal.
int64_t terminal_width(const std::ostream& out) {
  winsize size{};
  return &out == &std::cout && ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 ? size.ws_col : 0;
}

ExitCode trace_on_real_kernel(const Source& source, RealOptions real, const TraceOptions& options,
                              Console& console) {
  real.kind = RealJob::Kind::trace;
  real.trace = options;
  const RealResult result = run_on_real_kernel({source}, real).front();
  console.err << result.details();
  console.out << result.output;
  return result.verdict == Verdict::passed   ? ExitCode::held
         : result.verdict == Verdict::failed ? ExitCode::failed
                                             : ExitCode::wrong_input;
}

ExitCode trace(const Arguments& arguments, Console& console) {
  const std::optional<RealOptions> real = real_options_if_asked(arguments);
  const TraceOptions options{
      .format = arguments.choice("format", trace_formats()),
      .explain = arguments.has("explain"),
      .style = console.style,
      .width = static_cast<size_t>(arguments.whole_number("width", TraceOptions::kLeastWidth)
                                       .value_or(terminal_width(console.out)))};
  const LimitOptions limits = LimitOptions::from(arguments);
  const std::optional<std::string> chosen = arguments.text("profile");
  const Profile* const profile = chosen ? &profile_named(*chosen) : nullptr;

  const auto document = read_document(arguments.single_operand("scenario file"), console.in);
  if (!document) return complain(console, {document.error()});
  const Source& source = document->source;
  if (real) return trace_on_real_kernel(source, *real, options, console);
  auto scenario =
      load_scenario(source, profile != nullptr ? *profile : *profiles_of(source).front());
  if (!scenario) return complain(console, scenario.error());
  limits.apply_for_recording(*scenario);

  TraceView view(*scenario, options, console.out);
  const bool cut_short = simulate(*scenario, view, &view).has_value();
  return cut_short ? ExitCode::failed : ExitCode::held;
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
          {"width", "N", "fit this many columns, not the terminal's"},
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
