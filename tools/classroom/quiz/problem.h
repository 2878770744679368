// A problem as a topic drafts it: a scenario whose results are blanks.
#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <initializer_list>
#include <string>
#include <utility>
#include <vector>

namespace timersim {

// SplitMix64, with arithmetic of our own, since the standard's distributions differ between
// libraries. C++ does not fix the order of arguments, so give each throw a statement to itself.
class Dice {
 public:
  explicit Dice(uint64_t seed) : state_(seed) {}

  // Both ends included.
  int between(int low, int high) {
    uint64_t bits = state_ += 0x9E37'79B9'7F4A'7C15;
    bits = (bits ^ bits >> 30) * 0xBF58'476D'1CE4'E5B9;
    bits = (bits ^ bits >> 27) * 0x94D0'49BB'1331'11EB;
    return low + static_cast<int>((bits ^ bits >> 31) % static_cast<uint64_t>(high - low + 1));
  }
  bool flip() { return between(0, 1) == 1; }
  template <typename T>
  T one_of(std::initializer_list<T> choices) {
    return choices.begin()[between(0, static_cast<int>(choices.size()) - 1)];
  }

 private:
  uint64_t state_;
};

class Problem {
 public:
  struct Line {
    std::string code;
    std::string question;  // Empty unless the code has blanks.
  };

  void introduce(std::string text) { introduction_ = std::move(text); }

  template <typename... Values>
  void give(fmt::format_string<Values...> code, Values&&... values) {
    ask({}, code, std::forward<Values>(values)...);
  }
  // No other line may depend on the answer, or it would give that away. reasons.cc must be able to
  // explain the call.
  template <typename... Values>
  void ask(std::string question, fmt::format_string<Values...> code, Values&&... values) {
    lines_.push_back({fmt::format(code, std::forward<Values>(values)...), std::move(question)});
  }

  const std::string& introduction() const { return introduction_; }
  const std::vector<Line>& lines() const { return lines_; }

 private:
  std::string introduction_;
  std::vector<Line> lines_;
};

}  // namespace timersim
