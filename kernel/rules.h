// The rules of a profile as a table, for whatever lists, compares or varies them.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "kernel/profile.h"

namespace timersim {

struct RuleInfo {
  std::string_view name;
  std::string_view question;
  std::vector<std::string_view> answers;  // By value. Empty if the rule is a number.

  int64_t (*value)(const Profile&);
  Basis (*basis)(const Profile&);
  void (*set_value)(Profile&, int64_t);
  void (*set_basis)(Profile&, Basis);
  std::string_view (*source)(const Profile&);  // Empty unless the answer is documented.
  void (*set_source)(Profile&, std::string_view);
  std::string_view subject;  // Such as "Interval timers". A subject's rules adjoin.

  std::string answer(const Profile& profile) const;
};

// One entry for each Rule in Profile, in its order.
std::span<const RuleInfo> all_rules();

std::string_view name_of(Basis basis);

}  // namespace timersim
