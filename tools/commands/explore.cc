#include "tools/commands/explore.h"

#include <vector>

#include "tools/analysis/explore/exploration.h"
#include "tools/analysis/explore/saved_run.h"
#include "tools/commands/document.h"
#include "tools/language/parser.h"
#include "tools/language/profile_finder.h"
#include "tools/views/exploration_view.h"

namespace timersim {
namespace {

constexpr Duration kLongestMargin = 3600_s;

Exploration explore_and_write(const Source& source, const Profile& profile,
                              const ExploreOptions& options, std::ostream& out) {
  const SearchOptions search{
      options.delay.value_or(options.finds_margin ? kLongestMargin : 0_ns), options.max_runs,
      [&](Scenario& scenario) { options.limits.apply_for_recording(scenario); }};
  if (options.finds_margin) {
    const Margin margin = find_margin(source, profile, search);
    write_margin(out, source, margin);
    return margin.exploration;
  }
  Exploration found = explore(source, profile, search);
  write_exploration(out, source, found);
  return found;
}

std::string word_for_profile(const Source& source, const Profile& profile,
                             const ExploreOptions& options) {
  if (!options.profile_word.empty()) return options.profile_word;
  return source.profiles() ? source.profiles()->word_for(profile) : std::string(profile.name);
}

}  // namespace

OrMistakes<Explored> explore_source(const Source& source, const ExploreOptions& options,
                                    std::ostream& out) {
  const std::vector<const Profile*> profiles =
      options.profile != nullptr ? std::vector{options.profile} : profiles_of(source);
  for (const Profile* profile : profiles) {
    if (auto scenario = load_scenario(source, *profile); !scenario)
      return tl::unexpected(scenario.error());
  }
  Explored explored;
  for (const Profile* profile : profiles) {
    if (profile != profiles.front()) out << '\n';
    const Exploration found = explore_and_write(source, *profile, options, out);
    if (!found.holds()) explored.status = ExitCode::failed;
    const Account* const breaking = found.first_breaking();
    if (breaking == nullptr || !options.saves || explored.saved) continue;
    explored.saved =
        saved_run(*breaking, source, *profile, word_for_profile(source, *profile, options),
                  "Saved by `timersim explore`. " + breaking_sentence(*breaking));
  }
  return explored;
}

}  // namespace timersim
