// Something for each of the few signals that a process uses.
#pragma once

#include <forward_list>
#include <utility>

#include "proc/signal.h"

namespace timersim {

// A full table would be most of a process's size. Often there is one signal, which needs no
// allocation and no search. Values never move.
template <typename T>
class SignalMap {
 public:
  // Null if there is none.
  const T* find(Signal signal) const {
    if (first_.signal == signal) [[likely]]
      return &first_.value;
    for (const Item& item : others_) {
      if (item.signal == signal) return &item.value;
    }
    return nullptr;
  }

  // Adds a default value if there is none.
  T& operator[](Signal signal) {
    if (first_.signal == signal) [[likely]]
      return first_.value;
    return find_or_add(signal);
  }

  template <typename Visit>
  void for_each_value(Visit visit) {
    if (first_.signal != kUnused) visit(first_.value);
    for (Item& item : others_) visit(item.value);
  }

 private:
  static constexpr Signal kUnused = SignalSet::kHighest + 1;

  struct Item {
    Signal signal = kUnused;
    T value{};
  };

  [[gnu::noinline]] T& find_or_add(Signal signal) {
    for (Item& item : others_) {
      if (item.signal == signal) return item.value;
    }
    Item& added = first_.signal == kUnused ? first_ : others_.emplace_front();
    added.signal = signal;
    return added.value;
  }

  Item first_;
  std::forward_list<Item> others_;
};

}  // namespace timersim
