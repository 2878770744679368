// How profile files spell the answers to rules. Users store these words, so none may change.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "kernel/rules.h"

namespace timersim {

inline constexpr std::string_view kUnlimited = "unlimited";

// Takes any letter case. Null if there is no such rule.
const RuleInfo* find_rule(std::string_view name);

// A word for each of RuleInfo::answers. Empty if the rule is a number.
std::vector<std::string> answer_words(const RuleInfo& rule);

// The numbers that the kernel can work with, for a rule that is a number.
struct AnswerRange {
  int64_t least;
  int64_t most;
  bool may_be_unlimited;
};
AnswerRange answer_range(const RuleInfo& rule);

std::string answer_word(const RuleInfo& rule, int64_t value);
// Such as "timerfd = yes".
std::string rule_setting(const RuleInfo& rule, const Profile& profile);

// The rules to which the two give different answers.
std::vector<const RuleInfo*> differing_rules(const Profile& a, const Profile& b);

}  // namespace timersim
