// Makes the lists of one syntax tree. Long files repeat themselves, so a list that equals the last
// of its kind is not stored again.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "tools/language/scenario.h"

namespace timersim {

class ListStore {
 public:
  explicit ListStore(Arena& arena) : arena_(arena) {}

  // For gathering the arguments of one call.
  std::span<Argument> room_for_arguments() { return arguments_; }

  List<Argument> keep(CallId call, std::span<const Argument> arguments) {
    return arena_.share(arguments, recent_arguments_[static_cast<size_t>(call)]);
  }
  List<Alternative> keep(std::span<const Alternative> alternatives) {
    return arena_.share(alternatives, recent_alternatives_);
  }
  List<FieldPattern> keep(std::span<const FieldPattern> fields) { return arena_.keep(fields); }

 private:
  Arena& arena_;
  std::array<Argument, kMostParameters + kMostWatched> arguments_;
  std::vector<List<Argument>> recent_arguments_{all_calls().size()};
  List<Alternative> recent_alternatives_;
};

}  // namespace timersim
