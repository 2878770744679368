// Timers and sleeps on the clocks of elapsed time, probed a nanosecond either side of each
// deadline.
#include <gtest/gtest.h>

#include <tuple>

#include "tests/kernel/program.h"

namespace timersim {
namespace {

constexpr Duration kCentury = 86'400_s * 36'525;

void step_clock(Program& p, Duration by) {
  const Timespec time = Timespec::from(p.reading(ClockId::realtime) + by);
  must(p.kernel.clock_settime(kMain, ClockId::realtime, time));
}

TEST(HighResolution, APosixTimerKeepsItsGridToTheNanosecond) {
  Program p;
  const TimerId id = p.start_timer(ClockId::monotonic, spec(1'001_ns, 3_ns));
  p.run(1'000_ns);
  EXPECT_EQ(p.left(id), 1_ns);
  EXPECT_TRUE(p.signals_at(1'001_ns));
  EXPECT_EQ(p.left(id), 3_ns);
  EXPECT_TRUE(p.signals_at(1'004_ns));
}

TEST(HighResolution, AnExpiryAtTheInstantOfAcceptanceIsAnOverrun) {
  for (const auto& [accepted, overrun] : {std::pair{300_ms - 1_ns, 1}, {300_ms, 2}}) {
    Program p;
    p.block({kAlarm});
    const TimerId id = p.start_timer(ClockId::monotonic, spec(100_ms, 100_ms));
    p.run(accepted);
    p.unblock({kAlarm});
    EXPECT_EQ(p.handled.at(0).info.overrun, overrun);
    EXPECT_EQ(p.kernel.timer_getoverrun(kMain, id).value(), overrun);
  }
}

TEST(HighResolution, AnAbsoluteDeadlineThatHasComeExpiresWithinTheCall) {
  for (const Duration ahead : {0_ns, 1_ns}) {
    Program p;
    p.block({kAlarm});
    p.start_timer(ClockId::monotonic, spec(kUptimeAtStart + ahead), kAbsoluteTime);
    EXPECT_EQ(p.kernel.snapshot().processes[0].pending.contains(kAlarm), ahead.is_zero());
  }
}

TEST(HighResolution, TimersDueTogetherExpireClockByClockAndThenInArmingOrder) {
  Program p;
  p.start_timer(ClockId::realtime, spec(kRealtimeAtStart + 1_s), kAbsoluteTime);
  p.start_timer(ClockId::monotonic, spec(1_s));
  p.start_timer(ClockId::realtime, spec(kRealtimeAtStart + 1_s), kAbsoluteTime);
  p.run();
  ASSERT_EQ(p.signal_times, (Times{1_s, 1_s, 1_s}));
  for (size_t place = 0; const int id : {1, 0, 2}) EXPECT_EQ(p.handled[place++].info.timer, id);
}

TEST(HighResolution, TheRealIntervalTimerRestsWhilePendingAndKeepsItsPhase) {
  Program p;
  p.block({kAlarm});
  p.start_itimer(Itimer::real, 100_ms, 100_ms);
  p.run(350_ms);
  EXPECT_EQ(p.left(Itimer::real), 0_ns);
  p.unblock({kAlarm});
  EXPECT_EQ(p.signal_times, Times{350_ms});
  EXPECT_TRUE(p.signals_at(400_ms));
}

TEST(Alarm, ReturnsTheNearestSecondButNeverZeroWhileArmed) {
  for (const auto& [left, seconds] : {std::pair{1_ns, 1U}, {1'500_ms - 1_ns, 1}, {1'500_ms, 2}}) {
    Program p;
    EXPECT_EQ(p.kernel.alarm(kMain, 2), 0U);
    p.run(2_s - left);
    EXPECT_EQ(p.kernel.alarm(kMain, 0), seconds);
  }
}

TEST(HighresOff, ADeadlineIsNoticedByTheFirstTickAtOrAfterIt) {
  for (const auto& [delay, noticed] :
       {std::pair{8_ms - 1_ns, 8_ms}, {8_ms, 8_ms}, {8_ms + 1_ns, 12_ms}}) {
    Program p(highres_off());
    p.start_timer(ClockId::monotonic, spec(delay));
    EXPECT_TRUE(p.signals_at(noticed));

    Program sleeper(highres_off());
    sleeper.kernel.nanosleep(kMain, Timespec::from(delay), nullptr);
    EXPECT_TRUE(sleeper.returns_at(noticed));
  }
}

TEST(HighresOff, ADueTimerStillReadsAsArmedUntilItsTick) {
  Program p(highres_off());
  const TimerId id = p.start_timer(ClockId::monotonic, spec(1_ms));
  p.start_itimer(Itimer::real, 1_ms);
  p.run(4_ms - 1_ns);
  EXPECT_EQ(p.left(id), 1_ns);
  EXPECT_EQ(p.left(Itimer::real), 1_us);
  p.run(4_ms);
  EXPECT_EQ(p.left(id), 0_ns);
  EXPECT_EQ(p.left(Itimer::real), 0_ns);
}

TEST(HighresOff, LatenessDoesNotAccumulate) {
  Program p(highres_off());
  p.run(500_us);
  p.start_timer(ClockId::monotonic, spec(10_ms, 10_ms));
  p.run(52_ms);
  EXPECT_EQ(p.signal_times, (Times{12_ms, 24_ms, 32_ms, 44_ms, 52_ms}));
}

TEST(HighresOff, WhatIsOverdueOnATickWaitsForTheNext) {
  Program p(highres_off());
  p.run(4_ms);
  p.start_timer(ClockId::monotonic, spec(1_ns), kAbsoluteTime);
  p.kernel.nanosleep(kMain, Timespec{}, nullptr);
  EXPECT_TRUE(p.signals_at(8_ms));
  EXPECT_EQ(p.return_times, Times{8_ms});
}

TEST(OtherSystems, EachNoticesADeadlineByItsOwnRule) {
  constexpr Duration kOldTick = 4'000'250_ns;
  const struct {
    const char* profile;
    Duration delay, noticed;
  } cases[] = {
      {"linux-2.6.21", kOldTick - 1_ns, kOldTick},  // Only a deadline before the tick counts.
      {"linux-2.6.21", kOldTick, kOldTick * 2},
      {"linux-2.6.15", 1_ms, kOldTick * 2},  // One jiffy is added.
      {"linux-2.6.11", 990_us, 999'848_ns},
      {"aix", 10_ms, 10_ms},
      {"posix", 10_ms + 1_ns, 20_ms},
      {"solaris", 1_ns, 10_ms},
      {"freebsd", 1_ns, 1_ms},
      {"freebsd", 1_ms + 1_ns, 2_ms},
  };
  for (const auto& [profile, delay, noticed] : cases) {
    Program p(on(profile));
    p.start_timer(ClockId::realtime, spec(delay));
    EXPECT_TRUE(p.signals_at(noticed)) << profile << ", " << delay.ns();
  }
}

TEST(Aix, OnlyAnUnprivilegedRequestIsRaisedToTenMilliseconds) {
  for (const bool root : {false, true}) {
    Program p({.profile = *find_profile("aix"), .root = root});
    const Itimer id = p.kernel.gettimerid(kMain, Itimer::time_of_day, 0).value();
    must(p.kernel.set_interval(kMain, id, 0, spec(9_ms), nullptr));
    std::optional<Itimerspec> setting;
    must(p.kernel.getinterval(kMain, id, &setting));
    EXPECT_EQ(setting.value().value.duration(), root ? 9_ms : 10_ms);
    EXPECT_TRUE(p.signals_at(root ? 9_ms : 10_ms));
  }
}

TEST(Suspend, TheCallersTimeCountsItAndTheMonotonicClockDoesNot) {
  Program p;
  p.start_timer(ClockId::monotonic, spec(10_s));
  p.start_timer(ClockId::boottime, spec(20_s));
  p.run(1_s);
  p.kernel.suspend(100_s);
  EXPECT_EQ(p.now(), 101_s);
  EXPECT_EQ(p.kernel.next_event(), Instant(110_s));
  p.run(p.now());
  EXPECT_EQ(p.signal_times, Times{101_s});
  EXPECT_TRUE(p.signals_at(110_s));
  EXPECT_EQ(p.reading(ClockId::monotonic), kUptimeAtStart + 10_s);
}

TEST(Poll, IsLateByTheSlackOrAThousandthOfItsTimeOutUpToATenthOfASecond) {
  const std::pair<Duration, Duration> cases[] = {{10_ms, 50_us}, {1_s, 1_ms}, {1000_s, 100_ms}};
  for (const auto& [timeout, lateness] : cases) {
    Program p({.slack = 50_us});
    p.kernel.poll(kMain, {.timeout = Timespec::from(timeout)}, nullptr, nullptr);
    EXPECT_TRUE(p.returns_at(timeout + lateness)) << timeout.ns();
  }
}

TEST(Sleep, ASignalCutsItOnlyBeforeItsDeadline) {
  for (const Duration signal_time : {1_s - 1_ns, 1_s}) {
    Program p;
    std::optional<Timespec> remaining;
    p.start_timer(ClockId::monotonic, spec(signal_time));
    p.kernel.nanosleep(kMain, Timespec{1, 0}, &remaining);
    EXPECT_TRUE(p.returns_at(signal_time));
    const bool cut = signal_time < 1_s;
    EXPECT_EQ(error_of(p.returned.at(0).result), cut ? EINTR : 0);
    EXPECT_EQ(remaining, cut ? std::optional(Timespec{0, 1}) : std::nullopt);
  }
}

TEST(Sleep, SlackDelaysSleepsAndTimeOutsButNotTimers) {
  Program p({.slack = 50_us});
  p.kernel.nanosleep(kMain, Timespec{1, 0}, nullptr);
  EXPECT_TRUE(p.returns_at(1_s + 50_us));
  p.kernel.sigtimedwait(kMain, SignalSet{kAlarm}, Timespec{1, 0}, nullptr);
  EXPECT_TRUE(p.returns_at(2_s + 100_us));
  EXPECT_EQ(error_of(p.returned.at(1).result), EAGAIN);
  p.start_timer(ClockId::monotonic, spec(1_s));
  EXPECT_TRUE(p.signals_at(3_s + 100_us));
}

TEST(Sleep, ARestartedReadKeepsItsDeadline) {
  Program p;
  std::ignore =
      p.kernel.sigaction(kMain, kAlarm, SignalAction{Handler{2}, SignalAction::kRestart}, nullptr);
  p.start_itimer(Itimer::real, 300_ms, 300_ms);
  p.kernel.slow_read(kMain, 1_s);
  EXPECT_TRUE(p.returns_at(1_s));
  EXPECT_EQ(error_of(p.returned.at(0).result), 0);
  EXPECT_EQ(p.signal_times, (Times{300_ms, 600_ms, 900_ms}));
}

TEST(Timerfd, AReadCountsEveryExpiryUpToItsInstantAndTheNextWaits) {
  for (const auto& [time, count] : {std::pair{300_ms - 1_ns, 2}, {300_ms, 3}}) {
    Program p;
    std::optional<int64_t> expiries;
    const Descriptor file = p.start_file(ClockId::monotonic, spec(100_ms, 100_ms));
    p.run(time);
    p.kernel.read(kMain, file, &expiries);
    p.run(time);
    EXPECT_EQ(expiries, count);
    p.kernel.read(kMain, file, &expiries);
    p.run(1_s);
    EXPECT_EQ(p.return_times, (Times{time, 100_ms * (count + 1)}));
    EXPECT_EQ(expiries, 1);
  }
}

TEST(Timerfd, ABlockedReadOutlastsItsDescriptor) {
  Program p;
  std::optional<int64_t> expiries;
  const Descriptor file = p.start_file(ClockId::monotonic, spec(1_s));
  p.kernel.read(p.kernel.create_thread(kMain), file, &expiries);
  p.run(1_ms);
  must(p.kernel.close(kMain, file));
  EXPECT_TRUE(p.returns_at(1_s));
  EXPECT_EQ(expiries, 1);
}

TEST(ClockStep, MovesAbsoluteDeadlinesAndNoOthers) {
  for (const Duration step : {1_ns, 0_ns - 1_ns}) {
    Program p({.root = true});
    p.start_timer(ClockId::realtime, spec(kRealtimeAtStart + 3_s), kAbsoluteTime);
    p.start_timer(ClockId::realtime, spec(4_s));
    p.start_itimer(Itimer::real, 5_s);
    p.kernel.clock_nanosleep(p.kernel.create_thread(kMain), ClockId::realtime, kAbsoluteTime,
                             Timespec::from(kRealtimeAtStart + 2_s), nullptr);
    p.run(1_s);
    step_clock(p, step);
    p.run();
    EXPECT_EQ(p.return_times, Times{2_s - step});
    EXPECT_EQ(p.signal_times, (Times{3_s - step, 4_s, 5_s}));
  }
}

TEST(ClockStep, ExpiresWithinTheCallWhatItReaches) {
  Program p({.root = true});
  const TimerId id = p.start_timer(ClockId::tai, spec(kRealtimeAtStart + 9_s), kAbsoluteTime);
  step_clock(p, 9_s - 1_ns);
  EXPECT_TRUE(p.kernel.snapshot().processes[0].pending.empty());
  step_clock(p, 1_ns);
  EXPECT_EQ(p.kernel.snapshot().processes[0].pending, SignalSet{kAlarm});
  EXPECT_EQ(p.left(id), 0_ns);
}

TEST(ClockStep, BackwardsUndoesOverrunsOnlyWhereTimersRest) {
  for (const auto& [profile, overrun] :
       {std::pair{"linux-6.12", -1}, {"freebsd", 2}, {"posix", 2}}) {
    Program p({.profile = *find_profile(profile), .root = true});
    p.block({kAlarm});
    p.start_timer(ClockId::realtime, spec(kRealtimeAtStart + 1_s, 1_s), kAbsoluteTime);
    p.run(3'500_ms);
    step_clock(p, 0_s - 10_s);
    p.unblock({kAlarm});
    EXPECT_EQ(p.handled.at(0).info.overrun, overrun) << profile;
  }
}

TEST(ClockStep, HoweverSmallCancelsOneReadAndLeavesTheTimerArmed) {
  Program p({.root = true});
  std::optional<int64_t> expiries;
  const Descriptor file =
      p.start_file(ClockId::realtime, spec(kRealtimeAtStart + 1_s), kAbsoluteTime | kCancelOnSet);
  step_clock(p, 1_ns);
  p.kernel.read(kMain, file, &expiries);
  p.run(0_ns);
  EXPECT_EQ(error_of(p.returned.at(0).result), ECANCELED);
  p.kernel.read(kMain, file, &expiries);
  EXPECT_TRUE(p.returns_at(1_s - 1_ns));
}

TEST(IdleTime, ACenturyOfTicksTakesAFewSteps) {
  for (const Profile& profile : all_profiles()) {
    Program p({.profile = profile, .max_steps = 20});
    p.run(kCentury);
    EXPECT_EQ(p.now(), kCentury) << profile.name;
  }
}

TEST(IdleTime, ACenturyOfMissedNanosecondsTakesAFewSteps) {
  Program p({.max_steps = 30});
  std::optional<int64_t> expiries;
  p.block({kAlarm});
  p.start_timer(ClockId::monotonic, spec(1_ns, 1_ns));
  const Descriptor file = p.start_file(ClockId::monotonic, spec(1_ns, 1_ns));
  p.run(kCentury);
  p.unblock({kAlarm});
  p.kernel.read(kMain, file, &expiries);
  EXPECT_EQ(p.handled.at(0).info.overrun, 2'147'483'647);
  EXPECT_EQ(expiries, kCentury.ns());
}

TEST(IdleTime, ACenturyOfComputingTakesAFewSteps) {
  Program p({.cpus = 1, .max_steps = 30});
  p.start_timer(ClockId::process_cputime, spec(kCentury));
  p.kernel.compute(kMain, kCentury, CpuMode::user);
  EXPECT_TRUE(p.signals_at(kCentury));
}

TEST(IdleTime, ASaturatedDeadlineNeverComes) {
  for (const KernelConfig& config : {KernelConfig{}, highres_off()}) {
    Program p(config);
    const TimerId id = p.start_timer(ClockId::realtime, {.value = {INT64_MAX, 0}});
    EXPECT_EQ(p.left(id), Duration::max() - kUptimeAtStart);
    EXPECT_EQ(std::get<Pause>(p.kernel.run_until(Instant::never())), Pause::nothing_left);
  }
}

}  // namespace
}  // namespace timersim
