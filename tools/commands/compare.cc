#include "tools/commands/compare.h"

#include "tools/analysis/comparison.h"
#include "tools/commands/document.h"
#include "tools/views/comparison_view.h"

namespace timersim {

OrMistakes<ExitCode> compare_source(const Source& source, const CompareOptions& options,
                                    std::ostream& out) {
  std::vector<const Profile*> profiles = options.profiles;
  if (profiles.empty()) {
    for (const Profile& profile : all_profiles()) profiles.push_back(&profile);
  }
  for (const Profile* profile : profiles) {
    auto scenario = load_scenario(source, *profile);
    if (scenario) continue;
    if (profile != profiles.front()) {
      scenario.error().front().notes.push_back("on profile " + std::string(profile->name));
    }
    return tl::unexpected(scenario.error());
  }
  const Comparison comparison = compare(
      source, profiles, [&](Scenario& scenario) { options.limits.apply_for_recording(scenario); });
  write_comparison(out, comparison);
  return comparison.cut_short ? ExitCode::failed : ExitCode::ok;
}

}  // namespace timersim
