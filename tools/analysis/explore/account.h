// What happened in one run that the search has found, and which choices led there.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/analysis/explore/search.h"

namespace timersim {

struct ChoiceMade {
  ChoiceSetting setting;
  // Such as "main is held up for 1s before line 3". Empty for a default answer, which is listed
  // only where a later choice could otherwise be taken for it.
  std::string text;
};

struct Account {
  Witness witness;
  std::vector<std::string> rules;  // Such as "hz = 50".
  std::vector<ChoiceMade> choices;
  ObservedRun seen;                // It goes on past a failure.
  std::optional<Failure> failure;  // The first.
  // Such as "main takes SIGALRM first, and pause never returns". Empty if the file holds.
  std::string consequence;
};

// `profile` is the one that was searched.
Account account_for(const Witness& witness, const Source& source, const Profile& profile,
                    const SearchOptions& options);

}  // namespace timersim
