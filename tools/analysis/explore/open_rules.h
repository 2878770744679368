// The answers that POSIX allows, beside those of the `posix` profile. docs/explore.md lists them.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "kernel/profile.h"
#include "tools/language/source.h"

namespace timersim {

struct OpenRule {
  // It can matter only to a file that has one of these in its text. With none, to any.
  std::vector<std::string_view> words;
  // Each is one or more settings, such as "highres=yes timer_granularity=exact".
  std::vector<std::string_view> answers;
};

std::span<const OpenRule> open_rules();
std::vector<const OpenRule*> open_rules_for(const Source& source);

void apply_answer(std::string_view answer, Profile& profile);

}  // namespace timersim
