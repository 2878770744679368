// The profiles and their rules, each with how we know it.
#pragma once

#include <ostream>

#include "kernel/profile.h"

namespace timersim {

void write_profile_list(std::ostream& out);
void write_profile(std::ostream& out, const Profile& profile);
// A Markdown page: for each rule, which system gives which answer, and how that is known.
void write_differences_page(std::ostream& out);

}  // namespace timersim
