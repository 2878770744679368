// The systems, and the words in which their rules are written down. A new system is a function in
// this folder and an entry in all_profiles().
#pragma once

#include <string_view>
#include <type_traits>

#include "kernel/profile.h"

namespace timersim::systems {

template <typename T>
void measured(Rule<T>& rule, std::type_identity_t<T> value) {
  rule = {value, Basis::measured};
}
template <typename T>
void documented(Rule<T>& rule, std::type_identity_t<T> value, std::string_view source) {
  rule = {value, Basis::documented, source};
}
template <typename T>
void assumed(Rule<T>& rule, std::type_identity_t<T> value) {
  rule = {value, Basis::assumed};
}

Profile renamed(Profile profile, std::string_view name, std::string_view title);
// The start for a system that nobody ran: a rule is assumed until a source says otherwise.
Profile unmeasured(std::string_view name, std::string_view title);
// The same, with what the systems that do not descend from Linux are taken to share.
Profile other_unix(std::string_view name, std::string_view title);

Profile linux_6_18();
Profile linux_6_12();
Profile linux_6_1();
Profile linux_2_6_21();
Profile linux_2_6_15();
Profile linux_2_6_11();
Profile aix();
Profile freebsd();
Profile solaris();
Profile posix();

}  // namespace timersim::systems
