// What a probe showed, with times and counts made so coarse that a delay does not change them.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <tuple>

#include "tools/checker/checker.h"

namespace timersim {

class Transcript : public RunListener {
 public:
  void on_begin(const Names& names) override { names_ = &names; }
  void on_observed(const Observation& observation, Instant time) override;
  bool on_failure(const Failure& /*failure*/) override { return true; }

  // Compares every result, and those fields in which `alternatives` differ. A system that is odd in
  // some other field, such as a timer's id, can thus still be measured.
  bool agrees_with(const Transcript& other, std::span<const Transcript> alternatives) const;

 private:
  // A call's place in the text, how often it has returned before, and a field or else its result.
  using Key = std::tuple<uint32_t, int, std::optional<Field>>;

  std::optional<Number> find(const Key& key) const;

  const Names* names_ = nullptr;
  std::map<uint32_t, int> returns_;
  std::map<Key, Number> facts_;
  std::map<std::string, int> deliveries_;  // By the name of the thread.
};

}  // namespace timersim
