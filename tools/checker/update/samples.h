// The values that one expectation met, over all the times that its line ran.
#pragma once

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "tools/language/scenario.h"

namespace timersim {

class Samples {
 public:
  // A value that has an order, and can be the end of a range.
  void add(Number value, std::string text, bool matched) {
    const auto place = std::ranges::lower_bound(ordered_, value, {}, &Value::first);
    if (place == ordered_.end() || place->first != value)
      ordered_.emplace(place, value, std::move(text));
    // Of a range, only the ends matter.
    if (ordered_.size() > kLongestChoice + 1) ordered_.erase(ordered_.begin() + 1);
    all_matched_ = all_matched_ && matched;
  }
  // One that cannot: an error, a name or a set.
  void add_word(std::string text, bool matched) {
    words_.insert(std::move(text));
    all_matched_ = all_matched_ && matched;
  }
  // A field that was not written this time.
  void add_absence(bool matched) {
    ever_absent_ = true;
    all_matched_ = all_matched_ && matched;
  }

  bool all_matched() const { return all_matched_; }
  bool ever_absent() const { return ever_absent_; }
  bool is_constant() const { return !ever_absent_ && ordered_.size() + words_.size() == 1; }

  // A pattern that they all match: the value, a choice of a few, or a range of many.
  std::string pattern() const {
    std::string text;
    const auto append = [&](const std::string& one) { text += (text.empty() ? "" : " | ") + one; };
    if (ordered_.size() > kLongestChoice) {
      append(ordered_.front().second + ".." + ordered_.back().second);
    } else {
      for (const auto& [value, one] : ordered_) append(one);
    }
    for (const std::string& word : words_) append(word);
    return text;
  }

 private:
  using Value = std::pair<Number, std::string>;
  static constexpr size_t kLongestChoice = 4;

  std::vector<Value> ordered_;  // Lowest first.
  std::set<std::string> words_;
  bool all_matched_ = true;
  bool ever_absent_ = false;
};

// " {code=SI_TIMER, value=7}" for the fields that never varied, or nothing if there are none.
inline std::string constant_fields(const std::map<Field, Samples>& fields) {
  std::string text;
  for (const auto& [field, samples] : fields) {
    if (!samples.is_constant()) continue;
    text.append(text.empty() ? " {" : ", ").append(name_of(field)).append("=" + samples.pattern());
  }
  return text.empty() ? text : text + "}";
}

}  // namespace timersim
