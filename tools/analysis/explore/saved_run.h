// Writes one run that the search has found as a scenario that holds.
#pragma once

#include <string>
#include <tl/expected.hpp>

#include "tools/analysis/explore/account.h"

namespace timersim {

// The source, under `comment`, with settings that make the run's choices and with expectations that
// say what then happens. `profile_word` names `profile`, the one that was searched. The error is
// the failure that no expectation could mend.
tl::expected<std::string, std::string> saved_run(const Account& account, const Source& source,
                                                 const Profile& profile,
                                                 const std::string& profile_word,
                                                 const std::string& comment);

}  // namespace timersim
