#include "tools/analysis/detect/measured_linux.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "tools/language/format.h"
#include "tools/language/parser.h"
#include "tools/language/profile_words.h"
#include "tools/machines/model/simulator.h"

namespace timersim {
namespace {

// A profile file may describe any kernel, so it counts too.
bool may_be_linux_6(const Profile* profile) {
  return std::ranges::count(linux_6_profiles(), profile) > 0 ||
         find_profile(profile->name) != profile;
}

}  // namespace

MeasuredLinux::MeasuredLinux(Findings findings)
    : findings_(std::move(findings)), base_(&nearest_linux_6(findings_)), profile_(*base_) {
  for (const auto& [rule, finding] : findings_) {
    // A scenario says for itself whether it wants high resolution.
    if (rule->name == "highres" || finding.allows(rule->value(profile_)) || is_foreign(*rule))
      continue;
    rule->set_value(profile_, finding.answers.front());
    rule->set_basis(profile_, Basis::measured);
    rule->set_source(profile_, {});
  }
}

std::optional<std::string> MeasuredLinux::reason_to_skip(const Source& source) const {
  constexpr const char* kOtherSystem = "it is for another system";
  std::vector<const Profile*> named = profiles_of(source);
  const bool is_for_any_linux = named == std::vector{linux_6_profiles().front()};
  std::erase_if(named, [](const Profile* one) { return !may_be_linux_6(one); });
  if (named.empty()) return kOtherSystem;
  const auto is_this_kernel = [&](const Profile* one) {
    return differing_rules(*one, profile_).empty();
  };
  if (std::ranges::any_of(named, is_this_kernel) || holds_on_model(source, profile_)) {
    return std::nullopt;
  }

  std::optional<std::string> reason;
  size_t fewest = SIZE_MAX;
  for (const Profile* profile : named) {
    if (!holds_on_model(source, *profile)) continue;
    std::vector<const RuleInfo*> needed = needed_rules(source, *profile);
    std::erase_if(needed, [&](const RuleInfo* rule) { return is_foreign(*rule); });
    if (needed.empty()) return std::nullopt;
    if (needed.size() < fewest) reason = explain_need(*needed.front(), *profile);
    fewest = std::min(fewest, needed.size());
  }
  // A file that holds on none of its profiles is a draft or is wrong, which is for the run to show.
  if (reason || is_for_any_linux || std::ranges::count(named, base_) > 0) return reason;
  const bool names_a_file =
      std::ranges::any_of(named, [](auto* p) { return find_profile(p->name) != p; });
  return names_a_file ? std::nullopt : std::optional<std::string>(kOtherSystem);
}

std::vector<const RuleInfo*> MeasuredLinux::needed_rules(const Source& source,
                                                         const Profile& named) const {
  std::vector<const RuleInfo*> needed;
  Profile mixture = named;
  for (const RuleInfo* rule : differing_rules(named, profile_)) {
    rule->set_value(mixture, rule->value(profile_));
    if (holds_on_model(source, mixture)) continue;
    rule->set_value(mixture, rule->value(named));
    needed.push_back(rule);
  }
  return needed;
}

bool MeasuredLinux::is_foreign(const RuleInfo& rule) const {
  const auto found = findings_.find(&rule);
  const bool is_build_option = rule.name == "hz" || rule.name == "preempt_rt";
  if (found == findings_.end() || found->second.obstacle || is_build_option) return false;
  return std::ranges::none_of(found->second.answers,
                              [&](int64_t answer) { return some_linux_6_answers(rule, answer); });
}

std::string MeasuredLinux::explain_need(const RuleInfo& rule, const Profile& named) const {
  const std::string need = "it needs " + rule_setting(rule, named);
  const auto found = findings_.find(&rule);
  if (found != findings_.end() && found->second.obstacle) {
    return fmt::format("{}, which could not be measured: {}", need, *found->second.obstacle);
  }
  if (rule.name == "hz") {
    return fmt::format("{}, and this kernel's tick is {}", need,
                       format_duration(profile_.tick_length()));
  }
  return fmt::format("{}, and {} {}", need,
                     found != findings_.end() ? "this kernel's answer is" : "Linux 6's answer is",
                     answer_word(rule, rule.value(profile_)));
}

}  // namespace timersim
