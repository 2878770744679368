// Generates scenarios. Unless races are asked for, a real kernel has only one right outcome.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "kernel/profile.h"
#include "tools/analysis/fuzz/race_detector.h"

namespace timersim {

// A scenario without expectations. Each entry is a call, a setting or a handler.
using Draft = std::vector<std::string>;

class Generator {
 public:
  // Expiries and calls are kept apart by twice the tolerance. With races, they may also coincide.
  Generator(const Profile& profile, Duration tolerance, bool may_set_clock = false,
            bool has_races = false);

  // The same seed gives the same draft on every platform, and it is one that can be completed.
  Draft generate(uint64_t seed, Reach& reach) const;

  // The draft as a scenario that expects what the model does. Nothing if it has a race:
  // a line cannot run on time, or two things happen too close together. A draft that is meant to
  // have races gets no expectations.
  std::optional<std::string> complete(const Draft& draft) const;

 private:
  std::string text_of(const Draft& draft) const;
  bool is_acceptable(const Draft& draft, Reach* reach = nullptr) const;

  const Profile& profile_;
  TimeGrid grid_;
  bool may_set_clock_;
};

}  // namespace timersim
