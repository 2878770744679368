// Every outcome that a system permits a scenario. docs/explore.md says what is searched.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "tools/analysis/explore/account.h"

namespace timersim {

struct Exploration {
  bool is_cut_short() const { return ran_out_of_runs || ran_out_of_steps || ran_out_of_memory; }
  bool relies_on_unvaried() const;
  bool holds() const { return breaking == 0 && !is_cut_short() && !relies_on_unvaried(); }
  // The one with the fewest choices, or null.
  const Account* first_breaking() const;

  const Profile* profile = nullptr;
  Duration delay;
  // Those with the fewest choices: up to kMostAccounts that hold, and as many that do not.
  std::vector<Account> accounts;
  std::vector<UnvariedPoint> unvaried;
  size_t outcomes = 0;
  size_t breaking = 0;
  int64_t runs = 0;
  bool ran_out_of_runs = false;
  bool ran_out_of_steps = false;
  bool ran_out_of_memory = false;
};

inline constexpr size_t kMostAccounts = 4;

// The source must parse on the profile, and both must outlive the result.
Exploration explore(const Source& source, const Profile& profile, const SearchOptions& options);

struct Margin {
  std::optional<Duration> least;  // That breaks the file.
  bool is_certain = true;         // False if a search with less delay was cut short.
  Exploration exploration;        // With that delay, or else with the most that was tried.
};

// Tries delays up to that of the options.
Margin find_margin(const Source& source, const Profile& profile, SearchOptions options);

}  // namespace timersim
