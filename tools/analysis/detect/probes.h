// For each rule, a short scenario whose outcome depends on the answer, or why there is none.
#pragma once

#include <span>
#include <string>
#include <string_view>

namespace timersim {

// A probe expects nothing: the model says what each answer would give. Its outcome may depend on
// the rules of earlier probes, but not on those of later ones, nor on how late anything runs.
struct Probe {
  std::string_view rule;
  std::string scenario;
};

// In the order in which to run them.
std::span<const Probe> all_probes();

// For a rule that has no probe.
std::string_view why_no_probe(std::string_view rule);

}  // namespace timersim
