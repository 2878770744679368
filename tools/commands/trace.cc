#include "tools/commands/trace.h"

#include "tools/analysis/assumptions.h"
#include "tools/commands/document.h"
#include "tools/language/parser.h"
#include "tools/machines/model/simulator.h"
#include "tools/views/trace_view.h"

namespace timersim {

OrMistakes<ExitCode> trace_source(const Source& source, const TraceCommandOptions& options,
                                  std::ostream& out) {
  const Profile* const profile =
      options.profile != nullptr ? options.profile : profiles_of(source).front();
  auto scenario = load_scenario(source, *profile);
  if (!scenario) return tl::unexpected(scenario.error());
  options.limits.apply_for_recording(*scenario);

  TraceView view(*scenario, options.view, out);
  if (options.view.has_sentences()) view.show(find_assumptions(source, *profile));
  const bool cut_short = simulate(*scenario, view, &view).has_value();
  return cut_short ? ExitCode::failed : ExitCode::ok;
}

}  // namespace timersim
