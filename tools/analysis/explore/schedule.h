// One run among those that a system allows. The model is deterministic, so a run is known by the
// answers in which it departs from the default.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace timersim {

struct Deviation {
  size_t question = 0;  // How many the kernel has asked before.
  int64_t answer = 0;   // A candidate's index, or nanoseconds of delay.
};

// In the order of their questions.
using Schedule = std::vector<Deviation>;

// Gives the answer to each question in turn.
class ScheduleReader {
 public:
  explicit ScheduleReader(const Schedule& schedule) : left_(schedule) {}

  int64_t next() {
    const size_t question = asked_++;
    if (left_.empty() || left_.front().question != question) return 0;
    const int64_t answer = left_.front().answer;
    left_ = left_.subspan(1);
    return answer;
  }

 private:
  std::span<const Deviation> left_;
  size_t asked_ = 0;
};

}  // namespace timersim
