// Comparing words as people type them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace timersim {

// These know only ASCII letters.
constexpr char to_lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c + 32) : c; }
std::string to_upper(std::string_view word);
std::string to_lower(std::string_view word);

constexpr bool same_word(std::string_view a, std::string_view b) {
  if (a.size() != b.size()) return false;
  for (size_t i = 0; i < b.size(); ++i) {
    if (a[i] != b[i] && to_lower(a[i]) != to_lower(b[i])) return false;
  }
  return true;
}

constexpr bool starts_with_word(std::string_view text, std::string_view prefix) {
  return same_word(text.substr(0, prefix.size()), prefix);
}

// The end of a message about a wrong word: "; did you mean 'x'?" if one of `valid` is near it,
// else a list of them if they are few, else nothing.
std::string suggestion(std::string_view wrong, const std::vector<std::string>& valid);

}  // namespace timersim
