#include "tools/cli/check_file.h"
#include "tools/cli/command.h"
#include "tools/cli/files.h"
#include "tools/script/parser.h"
#include "tools/simulator/simulator.h"
#include "tools/views/trace_view.h"

namespace timersim {
namespace {

ExitCode trace(const Arguments& arguments, Console& console) {
  arguments.choice("on", {"sim"});
  const std::string format = arguments.choice("format", {"text", "json"});
  const int64_t max_steps = arguments.positive_number("max-steps").value_or(kMaxStepsWhenRecording);
  const std::optional<std::string> chosen = arguments.text("profile");
  const Profile* const profile = chosen ? &profile_named(*chosen) : nullptr;

  const auto document = read_document(arguments.single_operand("scenario file"), console.in);
  if (!document) return complain(console, {document.error()});
  const Source& source = document->source;
  auto scenario =
      load_scenario(source, profile != nullptr ? *profile : *profiles_of(source).front());
  if (!scenario) return complain(console, scenario.error());
  scenario->config.max_steps = max_steps;

  const auto view = format == "json" ? make_json_trace(*scenario, console.out)
                                     : make_text_trace(*scenario, console.out, console.style);
  const bool cut_short = simulate(*scenario, *view, view.get()).has_value();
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
          {"on", "MACHINE", "where to run: sim, the model"},
          {"format", "FORMAT", "text or json"},
          {"max-steps", "N", "give up after this many steps"},
      },
      "  timersim trace scenarios/overruns/overrun_while_blocked.tsim\n"
      "  timersim trace --profile linux-6.1 --format json mine.tsim\n",
      trace,
  };
}

}  // namespace timersim
