#include "tools/language/spelling.h"

#include <algorithm>
#include <numeric>
#include <span>

namespace timersim {
namespace {

char upper(char c) { return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c; }

// The fewest letters to add, drop or change, or pairs to swap, to make one word the other.
size_t distance(std::string_view a, std::string_view b) {
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<size_t> above = row;
  std::vector<size_t> two_above = row;
  for (size_t i = 1; i <= a.size(); ++i) {
    two_above.swap(above);
    above.swap(row);
    row[0] = i;
    for (size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] != b[j - 1])});
      const bool swapped = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
      if (swapped) row[j] = std::min(row[j], two_above[j - 2] + 1);
    }
  }
  return row.back();
}

}  // namespace

std::string to_upper(std::string_view word) {
  std::string result(word);
  std::ranges::transform(result, result.begin(), upper);
  return result;
}

std::string to_lower(std::string_view word) {
  std::string result(word);
  std::ranges::transform(result, result.begin(), [](char c) { return to_lower(c); });
  return result;
}

std::string suggestion(std::string_view wrong, const std::vector<std::string>& valid) {
  constexpr size_t kLongestWord = 64;
  constexpr size_t kLongestList = 12;
  constexpr size_t kMostTried = 10'000;  // A generated file may have millions of names.
  const std::string typed = to_lower(wrong.substr(0, kLongestWord));
  const std::string* nearest = nullptr;
  size_t least = std::max<size_t>(typed.size() / 2, 1) + 1;
  for (const std::string& word : std::span(valid).first(std::min(valid.size(), kMostTried))) {
    const size_t its = distance(typed, to_lower(word.substr(0, kLongestWord)));
    if (its >= least) continue;
    least = its;
    nearest = &word;
  }
  if (nearest != nullptr) return "; did you mean '" + *nearest + "'?";
  if (valid.empty() || valid.size() > kLongestList) return "";
  std::string list = "; the choices are: " + valid.front();
  for (size_t i = 1; i < valid.size(); ++i) list += ", " + valid[i];
  return list;
}

}  // namespace timersim
