// The table of rules, the profiles, and the arithmetic of jiffies.
#include <gtest/gtest.h>

#include <array>
#include <set>
#include <utility>

#include "kernel/rules.h"
#include "tests/kernel/program.h"

namespace timersim {
namespace {

// Converts to any member's type, so that an aggregate's members can be counted by initialising it.
struct Anything {
  template <typename T>
  operator T() const;  // NOLINT(google-explicit-constructor)
};
template <typename... Members>
constexpr size_t count_profile_members() {
  if constexpr (requires { Profile{Members{}..., Anything{}}; }) {
    return count_profile_members<Members..., Anything>();
  } else {
    return sizeof...(Members);
  }
}

TEST(Rules, ThereIsOneForEachRuleInAProfile) {
  constexpr size_t kNameAndTitle = 2;
  EXPECT_EQ(all_rules().size(), count_profile_members() - kNameAndTitle);
  // A rule is named after its member, so distinct names are distinct members.
  std::set<std::string_view> names;
  for (const RuleInfo& rule : all_rules()) EXPECT_TRUE(names.insert(rule.name).second) << rule.name;
}

TEST(Rules, EveryValueThatAProfileUsesHasAnAnswer) {
  for (const Profile& profile : all_profiles()) {
    for (const RuleInfo& rule : all_rules()) {
      EXPECT_TRUE(rule.answers.empty() || rule.value(profile) < std::ssize(rule.answers))
          << profile.name << ": " << rule.name;
    }
  }
}

TEST(Profiles, EachIsFoundByItsName) {
  for (const Profile& profile : all_profiles()) EXPECT_EQ(find_profile(profile.name), &profile);
  EXPECT_EQ(find_profile("linux-6.18"), &all_profiles().front());
  EXPECT_EQ(find_profile("linux-6"), nullptr);
}

TEST(Profiles, OnlyKernelsThatWereRunHaveMeasuredRules) {
  for (const Profile& profile : all_profiles()) {
    if (profile.name == "linux" || profile.name.starts_with("linux-6.")) continue;
    for (const RuleInfo& rule : all_rules()) {
      EXPECT_NE(rule.basis(profile), Basis::measured) << profile.name << ": " << rule.name;
    }
  }
}

TEST(Profiles, WhatWasMeasuredOnlyInAGuestIsAssumedForTheNewestKernel) {
  for (const auto rule : {&Profile::short_interval_is_a_tick, &Profile::real_itimer_follows_clock,
                          &Profile::overdue_itimer_reads_zero}) {
    EXPECT_EQ((find_profile("linux")->*rule).basis, Basis::assumed);
    EXPECT_EQ((find_profile("linux-6.1")->*rule).basis, Basis::measured);
  }
}

constexpr std::array<int64_t, 3> kRates = {100, 250, 1000};
constexpr std::array kTicks = {10'000'000_ns, 4'000'250_ns, 999'848_ns};

// This kernel adds no jiffy when it arms a timer, so the conversion shows as it is.
KernelConfig oldest_linux(int64_t hz) {
  KernelConfig config = on("linux-2.6.11");
  config.profile.hz.value = hz;
  return config;
}

TEST(Jiffies, TheTickIsWhatTheOscillatorGives) {
  for (size_t i = 0; i < kRates.size(); ++i) {
    EXPECT_EQ(oldest_linux(kRates[i]).profile.tick_length(), kTicks[i]);
  }
}

TEST(Jiffies, TimevalsConvertToTheCheckValues) {
  constexpr std::array<int64_t, 3> kCeiling = {2'147'483'600, 2'147'483'533, 2'147'483'418};
  const struct {
    Timeval time;
    std::array<int64_t, 3> jiffies;
  } cases[] = {
      {{0, 1}, {1, 1, 1}},
      {{0, 1'000}, {1, 1, 2}},
      {{0, 10'000}, {2, 3, 11}},
      {{1, 0}, {100, 250, 1'001}},
      {{0, 1'500'000}, {151, 375, 1'501}},
      {{-1, 0}, kCeiling},
      {{21'474'836, 999'999}, kCeiling},
      {{0, -1}, {0, 0, 0}},
      {{1, -1}, {100, 250, 1'001}},
      {{0, -500'000}, {1'048'526, 2'097'028, 8'388'108}},
      {{1, -500'000}, {1'048'626, 2'097'277, 8'389'109}},
  };
  for (size_t i = 0; i < kRates.size(); ++i) {
    Program p(oldest_linux(kRates[i]));
    for (const auto& [time, jiffies] : cases) {
      must(p.kernel.setitimer(kMain, Itimer::real, Itimerval{.value = time}, nullptr));
      EXPECT_EQ(p.left(Itimer::real), (kTicks[i] * jiffies[i]).rounded_down(1_us))
          << "{" << time.seconds << ", " << time.fraction << "} at " << kRates[i] << " Hz";
    }
  }
}

TEST(Jiffies, APosixTimerConvertsTenMillisecondsToOneJiffyAt100Hz) {
  Program p(oldest_linux(100));
  EXPECT_EQ(p.left(p.start_timer(ClockId::monotonic, spec(10_ms))), 10_ms);
}

TEST(Jiffies, APosixTimerTooLongForTheCounterIsRefusedAndLeftDisarmed) {
  Program p(oldest_linux(100));
  const TimerId id = p.start_timer(ClockId::monotonic, spec(21'474'836_s));
  EXPECT_EQ(error_of(p.kernel.timer_settime(kMain, id, 0, spec(21'474'837_s), nullptr)), EINVAL);
  EXPECT_EQ(p.left(id), 0_ns);
}

TEST(Jiffies, WithoutTheArmingJiffyATimerIsEarlyByThePartOfATickThatHadGone) {
  Program p(oldest_linux(100));
  p.run(10_ms - 1_ns);
  p.kernel.alarm(kMain, 1);
  EXPECT_TRUE(p.signals_at(1_s));
}

TEST(Jiffies, TheCounterWrapsFiveMinutesAfterBootAndTimersDoNotNotice) {
  Program p(oldest_linux(100));
  constexpr Duration kWrap = 300_s - kUptimeAtStart;
  p.kernel.alarm(kMain, 201);
  p.run(kWrap - 1_ns);
  EXPECT_EQ(p.kernel.snapshot().jiffies, 0xffff'ffff);
  p.run(kWrap);
  EXPECT_EQ(p.kernel.snapshot().jiffies, 0U);
  EXPECT_EQ(p.left(Itimer::real), 1_s);
  EXPECT_TRUE(p.signals_at(201_s));
}

}  // namespace
}  // namespace timersim
