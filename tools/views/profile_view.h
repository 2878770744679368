// The profiles and their rules, each with how we know it.
#pragma once

#include <ostream>

#include "kernel/profile.h"

namespace timersim {

void write_profile_list(std::ostream& out);
void write_profile(std::ostream& out, const Profile& profile);
// A Markdown page: for each rule on which the systems differ, which gives which answer.
void write_differences_page(std::ostream& out);

}  // namespace timersim
