// Hands out small numbers, lowest free first. If none is ever given back, they simply rise.
#pragma once

#include <cstdint>
#include <set>

namespace timersim {

class IdPool {
 public:
  explicit IdPool(int first) : next_(first) {}

  int take() {
    if (!freed_.empty()) return freed_.extract(freed_.begin()).value();
    const int id = next_;
    continue_after(id);
    return id;
  }
  void continue_after(int id) { next_ = id == INT32_MAX ? 0 : id + 1; }
  void give_back(int id) { freed_.insert(id); }

 private:
  int next_;
  std::set<int> freed_;
};

}  // namespace timersim
