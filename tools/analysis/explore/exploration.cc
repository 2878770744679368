#include "tools/analysis/explore/exploration.h"

#include <algorithm>

namespace timersim {

bool Exploration::relies_on_unvaried() const {
  return std::ranges::any_of(unvaried, &UnvariedPoint::is_relied_on);
}

const Account* Exploration::first_breaking() const {
  const auto found =
      std::ranges::find_if(accounts, [](const Account& account) { return !account.witness.holds; });
  return found != accounts.end() ? &*found : nullptr;
}

Exploration explore(const Source& source, const Profile& profile, const SearchOptions& options) {
  const SearchResult result = search(source, profile, options);
  Exploration found{.profile = &profile,
                    .delay = options.delay,
                    .unvaried = result.unvaried,
                    .runs = result.runs,
                    .ran_out_of_runs = result.ran_out_of_runs,
                    .ran_out_of_steps = result.ran_out_of_steps,
                    .ran_out_of_memory = result.ran_out_of_memory};
  for (const Witness& witness : result.witnesses) {
    const size_t alike = witness.holds ? found.outcomes - found.breaking : found.breaking++;
    ++found.outcomes;
    if (alike < kMostAccounts)
      found.accounts.push_back(account_for(witness, source, profile, options));
  }
  return found;
}

Margin find_margin(const Source& source, const Profile& profile, SearchOptions options) {
  const Duration most = options.delay;
  Margin margin;
  Duration safe(-1);  // The most with which no failure has been found.
  // If the file breaks with this much, gives how much of it that took.
  const auto try_delay = [&](Duration delay) -> std::optional<Duration> {
    options.delay = delay;
    options.stops_at_failure = true;
    const SearchResult result = search(source, profile, options);
    const auto failed = std::ranges::find(result.witnesses, false, &Witness::holds);
    if (failed != result.witnesses.end()) return failed->delay;
    margin.is_certain = margin.is_certain && !result.is_cut_short();
    safe = delay;
    return std::nullopt;
  };

  // Small delays go first, since a search with them is quicker.
  for (Duration delay; !margin.least && safe < most && margin.is_certain;
       delay = std::min(std::max(delay * 10, 1_us), most)) {
    if (const auto used = try_delay(delay)) margin.least = std::max(*used, safe + 1_ns);
  }
  // What a breaking run took is usually the answer, so try just under it before each halving.
  for (bool halves = false; margin.least && safe + 1_ns < *margin.least && margin.is_certain;
       halves = !halves) {
    const Duration gap = *margin.least - safe;
    const auto used = try_delay(*margin.least - (halves ? Duration(gap.ns() / 2) : 1_ns));
    if (used) margin.least = std::max(*used, safe + 1_ns);
  }
  options.delay = margin.least.value_or(safe);
  options.stops_at_failure = false;
  margin.exploration = explore(source, profile, options);
  if (!margin.least && !margin.exploration.holds()) margin.is_certain = false;
  return margin;
}

}  // namespace timersim
