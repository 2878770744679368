// A run laid out in lanes, for the formats that draw it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "tools/views/chart/symbols.h"
#include "tools/views/story/story.h"

namespace timersim {

struct Bar {
  Look look;
  Instant from;
  Instant to;
};

struct Mark {
  Look look;
  Instant time;
  int64_t count = 1;  // It may stand for a series.
  Duration gap;
  std::optional<size_t> step;    // Its place in the story.
  std::optional<size_t> origin;  // The lane from which the signal came.
  std::string label;

  Instant time_of(int64_t nth) const { return time + gap * nth; }
};

struct Lane {
  std::string name;
  const ProcessHistory* process = nullptr;
  // All are in order of time, and the bars of one list do not overlap.
  std::vector<Bar> backdrop;
  std::vector<Bar> bars;
  std::vector<Mark> marks;
};

struct Chart {
  // Failed expectations get a lane only if they are asked for.
  explicit Chart(const Story& story, bool with_failures = false);

  // From 0 to 1.
  double fraction_at(Instant time) const {
    return static_cast<double>(time.since_zero().ns()) / static_cast<double>(length.ns());
  }
  // Whether the whole run has room for more than `most` ticks like these.
  bool is_dense(const Mark& mark, int64_t most) const {
    return mark.look == Look::tick && length / mark.gap >= most;
  }
  // Round times from 0, no more than `most` of them.
  std::vector<Instant> axis(int most) const;
  // Those that it has, for a legend.
  std::vector<Look> looks() const;

  // Calls `visit` with times from the series, leaving out some if it has more than `most`.
  template <typename Visit>
  static void sample(const Mark& mark, int64_t most, Visit visit) {
    const int64_t stride = (mark.count - 1) / most + 1;
    for (int64_t i = 0; i <= (mark.count - 1) / stride; ++i) visit(mark.time_of(i * stride));
  }

  Duration length;  // Never zero.
  std::vector<Lane> lanes;
  std::vector<std::optional<size_t>> lane_of_step;  // The one that each step is most about.
};

// "2 expiries, 4 overruns", or nothing.
std::string totals_of(const Lane& lane);

}  // namespace timersim
