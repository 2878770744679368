// The value types: durations, instants, ticks and clauses.
#include <gtest/gtest.h>

#include <algorithm>
#include <set>
#include <string_view>

#include "sim/clause.h"
#include "sim/tick.h"
#include "sim/time.h"

namespace timersim {
namespace {

constexpr int64_t kMost = Duration::max().ns();
constexpr int64_t kLeast = Duration::min().ns();

int64_t clamped(__int128 exact) {
  return static_cast<int64_t>(std::clamp<__int128>(exact, kLeast, kMost));
}

TEST(Duration, LiteralsAreExactNanoseconds) {
  EXPECT_EQ((1_s + 2_ms + 3_us + 4_ns).ns(), 1'002'003'004);
}

TEST(Duration, ArithmeticIsExactOrSaturates) {
  constexpr int64_t kEdges[] = {kLeast, kLeast + 1, -3'037'000'500, -2,        -1,   0,
                                1,      2,          3'037'000'500,  kMost - 1, kMost};
  for (const int64_t a : kEdges) {
    for (const int64_t b : kEdges) {
      const __int128 wide = a;
      EXPECT_EQ((Duration(a) + Duration(b)).ns(), clamped(wide + b)) << a << " + " << b;
      EXPECT_EQ((Duration(a) - Duration(b)).ns(), clamped(wide - b)) << a << " - " << b;
      EXPECT_EQ((Duration(a) * b).ns(), clamped(wide * b)) << a << " * " << b;
    }
  }
}

TEST(Duration, RoundsTheSameWayOnBothSidesOfZero) {
  constexpr struct {
    int64_t time, quotient, down, up;
  } kCases[] = {{-11, -2, -20, -10}, {-10, -1, -10, -10}, {-1, -1, -10, 0}, {0, 0, 0, 0},
                {1, 0, 0, 10},       {10, 1, 10, 10},     {11, 1, 10, 20}};
  for (const auto& [time, quotient, down, up] : kCases) {
    EXPECT_EQ(Duration(time) / 10_ns, quotient) << time;
    EXPECT_EQ(Duration(time).rounded_down(10_ns).ns(), down) << time;
    EXPECT_EQ(Duration(time).rounded_up(10_ns).ns(), up) << time;
  }
}

TEST(Duration, RoundingOutOfRangeSaturates) {
  EXPECT_EQ(Duration(kMost - 1).rounded_up(4_ms).ns(), kMost);
  EXPECT_EQ(Duration(kLeast + 1).rounded_down(4_ms).ns(), kLeast);
}

TEST(Instant, ADeadlineTooFarOffIsNever) {
  EXPECT_EQ(Instant(1_s) + Duration::max(), Instant::never());
  EXPECT_EQ(Tick(4_ms).at_or_after(Instant::never()), Instant::never());
  EXPECT_EQ(Tick(4_ms).after(Instant::never()), Instant::never());
}

TEST(Tick, FallsOnEveryMultipleOfItsLength) {
  constexpr Tick kTick(4_ms);
  constexpr Instant kSecondTick(8_ms);
  EXPECT_EQ(kTick.at_or_before(kSecondTick - 1_ns), Instant(4_ms));
  EXPECT_EQ(kTick.at_or_before(kSecondTick), kSecondTick);
  EXPECT_EQ(kTick.at_or_after(kSecondTick), kSecondTick);
  EXPECT_EQ(kTick.at_or_after(kSecondTick + 1_ns), Instant(12_ms));
  EXPECT_EQ(kTick.after(kSecondTick - 1_ns), kSecondTick);
  EXPECT_EQ(kTick.after(kSecondTick), Instant(12_ms));
}

TEST(Tick, CountIncludesTheEndButNotTheStart) {
  constexpr Tick kTick(4_ms);
  EXPECT_EQ(kTick.count(Instant(4_ms), Instant(8_ms - 1_ns)), 0);
  EXPECT_EQ(kTick.count(Instant(4_ms), Instant(8_ms)), 1);
  EXPECT_EQ(kTick.count(Instant(4_ms - 1_ns), Instant(8_ms)), 2);
}

TEST(Clause, EveryRowIsCompleteAndHasAnIdOfItsOwn) {
  std::set<std::string_view> ids;
  for (const ClauseText& row : kClauses) {
    EXPECT_TRUE(ids.insert(row.id).second) << row.id;
    EXPECT_FALSE(row.source.empty()) << row.id;
    EXPECT_TRUE(row.sentence.ends_with('.')) << row.id;
    const Clause found = Clause::find(row.id).value_or(Clause());
    ASSERT_TRUE(found) << row.id;
    EXPECT_EQ(found->sentence, row.sentence);
  }
}

TEST(Clause, OnlyAWholeIdIsFound) {
  EXPECT_FALSE(Clause::find("itimer").has_value());
  EXPECT_FALSE(Clause::find("").has_value());
  EXPECT_FALSE(Clause());
}

}  // namespace
}  // namespace timersim
