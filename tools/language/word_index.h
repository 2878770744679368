// Finds what a word of the language stands for, in any letter case.
#pragma once

#include <array>
#include <string_view>
#include <utility>
#include <vector>

#include "tools/language/spelling.h"

namespace timersim {

// For a few hundred words at most. Their text must outlive the index.
template <typename Value>
class WordIndex {
 public:
  void add(std::string_view word, Value value) {
    buckets_[bucket_of(word)].emplace_back(word, std::move(value));
  }

  // The first value that was added for it, or null.
  const Value* find(std::string_view word) const {
    for (const auto& [known, value] : buckets_[bucket_of(word)]) {
      if (known == word || same_word(known, word)) return &value;
    }
    return nullptr;
  }

 private:
  static constexpr size_t kBuckets = 128;

  // Two letters and the length tell nearly all of these words apart. Bit 5 is a letter's case.
  static size_t bucket_of(std::string_view word) {
    if (word.empty()) return 0;
    const auto letter = [&](size_t i) { return static_cast<size_t>(word[i] & 0x1F); };
    return (word.size() * 37 + letter(word.size() / 2) * 11 + letter(word.size() - 1)) % kBuckets;
  }

  std::array<std::vector<std::pair<std::string_view, Value>>, kBuckets> buckets_;
};

}  // namespace timersim
