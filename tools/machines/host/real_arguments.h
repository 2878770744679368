// An order's arguments in the form that a real system call takes them.
#pragma once

#include <bit>
#include <csignal>
#include <utility>

#include "tools/machines/host/board.h"

namespace timersim {

// Unmapped on every Linux.
inline void* const kBadAddress = reinterpret_cast<void*>(8);  // NOLINT(performance-no-int-to-ptr)

inline void* address(Pointer pointer, void* good) {
  return pointer == Pointer::good ? good : pointer == Pointer::null ? nullptr : kBadAddress;
}

inline sigval payload(int64_t value) { return std::bit_cast<sigval>(value); }

// What the clock read at time 0: here, and in the model.
std::pair<Duration, Duration> starts_of(clockid_t clock);

class RealArguments {
 protected:
  explicit RealArguments(const Order& order) : order_(order) {}

  // Each goes by its index. Null if it was left out, or is of another kind.
  template <typename T>
  const T* argument(size_t index) const {
    return index < order_.argument_count ? std::get_if<T>(&order_.arguments.at(index)) : nullptr;
  }
  static int64_t resolve(const Operand& operand);
  int64_t number(size_t index) const { return resolve(*argument<Operand>(index)); }
  int signal(size_t index) const { return static_cast<int>(number(index)); }
  int id() const { return static_cast<int>(number(0)); }
  // The run's own files are not the scenario's to touch.
  int file() const { return id() >= kBoardFile ? -1 : id(); }
  clockid_t clock(size_t index) const;

  // Pointers, which may be null or bad. `clock` is the one that `start` and `now` mean.
  void* input(size_t index, void* good) const;
  void* set(size_t index);
  void* time(size_t index, clockid_t clock);
  void* setting(size_t index, clockid_t clock);  // An itimerval has the same layout.

  const Order& order_;

 private:
  itimerspec times_{};
  uint64_t set_ = 0;
};

}  // namespace timersim
