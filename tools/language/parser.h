// From text to scenarios.
#pragma once

#include <tl/expected.hpp>
#include <vector>

#include "kernel/profile.h"
#include "tools/language/scenario.h"
#include "tools/language/source.h"

namespace timersim {

using Mistakes = std::vector<Mistake>;

// The profiles that the file names, or the default. A wrong name is left for parse() to report.
// Those from profile files live as long as the source.
std::vector<const Profile*> profiles_of(const Source& source);

// The file as it reads on this profile, whichever it names, or its first twenty mistakes. The
// source must outlive the scenario.
tl::expected<Scenario, Mistakes> parse(const Source& source, const Profile& profile);
// The same for text that is still being typed: a handler may use a name that no call gives yet.
tl::expected<Scenario, Mistakes> parse_draft(const Source& source, const Profile& profile);

}  // namespace timersim
