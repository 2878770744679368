// Hands out small numbers, lowest free first. If none is ever given back, they simply rise.
#pragma once

#include <set>

namespace timersim {

class IdPool {
 public:
  explicit IdPool(int first) : next_(first) {}

  int take() { return freed_.empty() ? next_++ : freed_.extract(freed_.begin()).value(); }
  void give_back(int id) { freed_.insert(id); }

 private:
  int next_;
  std::set<int> freed_;  // All are below `next_`.
};

}  // namespace timersim
