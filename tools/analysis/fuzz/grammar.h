// Writes random lines from a small grammar.
#pragma once

#include <cstdint>
#include <random>
#include <string>
#include <string_view>

#include "sim/time.h"

namespace timersim {

// Time is cut into rounds of ten units. Calls are made at the start of a round, and every delay
// ends on a later unit of one, so that nothing is due near a call. To make races, every delay ends
// at the start or in the middle of a round instead, and there are few rounds, as each multiplies
// the outcomes.
struct TimeGrid {
  static constexpr int kUnitsPerRound = 10;

  Duration round() const { return unit * kUnitsPerRound; }
  int rounds() const { return has_races ? 3 : 6; }
  Duration length() const { return round() * rounds() + unit * (has_races ? 2 : 0); }

  Duration unit;
  Duration tick;
  bool has_races = false;
};

class Grammar {
 public:
  Grammar(uint64_t seed, TimeGrid grid) : random_(seed), grid_(grid) {}

  // Replaces each <symbol> by one of its choices.
  std::string expand(std::string_view pattern);
  int64_t below(size_t limit) { return static_cast<int64_t>(random_() % limit); }

 private:
  std::string choose(std::string_view symbol);

  std::mt19937_64 random_;
  TimeGrid grid_;
};

}  // namespace timersim
