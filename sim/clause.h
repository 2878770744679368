// A reference to one row of the table of clauses.
#pragma once

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <optional>
#include <string_view>

#include "sim/clause_table.h"

namespace timersim {

class Clause {
 public:
  // No clause.
  constexpr Clause() = default;

  // Lets code name a clause by its id. A wrong id does not compile.
  // NOLINTNEXTLINE(google-explicit-constructor,bugprone-unchecked-optional-access)
  consteval Clause(const char* id) : Clause(find(id).value()) {}

  static constexpr std::optional<Clause> find(std::string_view id) {
    Clause clause;
    for (clause.row_ = 0; clause.row_ < kNone; ++clause.row_) {
      if (clause->id == id) return clause;
    }
    return std::nullopt;
  }

  constexpr explicit operator bool() const { return row_ != kNone; }
  constexpr const ClauseText* operator->() const { return &kClauses[row_]; }
  friend constexpr bool operator==(Clause, Clause) = default;

 private:
  static constexpr uint16_t kNone = std::size(kClauses);
  uint16_t row_ = kNone;
};

}  // namespace timersim
