// CPU clocks, the timers on them, and the sharing of CPUs. A tick is 4 ms.
#include <gtest/gtest.h>

#include "tests/kernel/program.h"

namespace timersim {
namespace {

Tid start_worker(Program& p, Duration work) {
  const Tid worker = p.kernel.create_thread(kMain);
  p.kernel.compute(worker, work, CpuMode::user);
  return worker;
}

TEST(CpuTimer, FiresOnTheFirstTickAtOrAfterItIsDue) {
  for (const ClockId clock : {ClockId::process_cputime, ClockId::thread_cputime}) {
    for (const auto& [delay, noticed] :
         {std::pair{8_ms - 1_ns, 8_ms}, {8_ms, 8_ms}, {8_ms + 1_ns, 12_ms}}) {
      Program p;
      p.start_timer(clock, spec(delay));
      p.kernel.compute(kMain, 1_s, CpuMode::user);
      EXPECT_TRUE(p.signals_at(noticed));
    }
  }
}

TEST(CpuTimer, IsNoticedOnlyByATickThatFindsItsThreadRunning) {
  Program p;
  const TimerId id = p.start_timer(ClockId::process_cputime, spec(1_ms));
  p.kernel.compute(kMain, 4_ms - 1_ns, CpuMode::user);
  p.run(100_ms - 1_ns);
  EXPECT_EQ(p.left(id), 1_ns);
  p.kernel.compute(kMain, 1_ns, CpuMode::user);
  EXPECT_TRUE(p.signals_at(100_ms));
}

TEST(CpuTimer, OnAProcessCountsAllItsThreads) {
  Program p;
  p.start_timer(ClockId::process_cputime, spec(40_ms));
  start_worker(p, 1_s);
  const Tid second = start_worker(p, 1_s);
  EXPECT_TRUE(p.signals_at(20_ms));
  // The older thread's tick left the clock 4 ms short.
  EXPECT_EQ(p.handled.at(0).thread, second);
}

TEST(CpuTimer, WithAnIntervalUnderATickOverrunsOnEveryTick) {
  Program p;
  p.start_timer(ClockId::thread_cputime, spec(1_ms, 1_ms));
  p.kernel.compute(kMain, 12_ms, CpuMode::user);
  p.run();
  EXPECT_EQ(p.signal_times, (Times{4_ms, 8_ms, 12_ms}));
  for (const HandlerEntered& entry : p.handled) EXPECT_EQ(entry.info.overrun, 3);
}

TEST(CpuTimer, OutlivesTheProcessWhoseClockItIsOn) {
  Program p;
  const Pid child = p.kernel.fork(kMain);
  const TimerId id = p.start_timer(cpu_clock_of(child), spec(1_s));
  p.kernel.compute(first_thread_of(child), 300_ms, CpuMode::user);
  p.run();
  p.kernel.exit(first_thread_of(child), 0);
  p.run();
  EXPECT_EQ(p.left(id), 700_ms);
  p.kernel.waitpid(kMain, child, nullptr);
  p.run();
  EXPECT_EQ(p.left(id), 0_ns);
  EXPECT_EQ(error_of(p.kernel.timer_settime(kMain, id, 0, spec(1_s), nullptr)), ESRCH);
  EXPECT_EQ(error_of(p.kernel.timer_delete(kMain, id)), 0);
}

// Odd, but it is what Linux 6.18 gives: with the clock gone, not even one period is counted.
TEST(CpuTimer, WhoseThreadHasEndedReportsAnOverrunOfMinusOne) {
  Program p;
  p.block({kAlarm});
  const Tid worker = start_worker(p, 45_ms);
  p.start_timer(cpu_clock_of(worker), spec(10_ms, 10_ms));
  p.run();
  p.kernel.exit_thread(worker);
  p.unblock({kAlarm});
  EXPECT_EQ(p.handled.at(0).info.overrun, -1);
}

TEST(CpuItimer, GetsAnExtraTickOnItsValueButNotOnItsInterval) {
  Program p;
  p.start_itimer(Itimer::profiling, 100_ms, 20_ms);
  EXPECT_EQ(p.left(Itimer::profiling), 104_ms);
  p.kernel.compute(kMain, 1_s, CpuMode::kernel);
  EXPECT_TRUE(p.signals_at(104_ms));
  EXPECT_TRUE(p.signals_at(124_ms));
}

TEST(CpuItimer, VirtualStandsStillInKernelMode) {
  Program p;
  p.start_itimer(Itimer::virtual_time, 4_ms);
  p.kernel.compute(kMain, 1_s, CpuMode::kernel);
  p.run();
  p.kernel.compute(kMain, 1_s, CpuMode::user);
  EXPECT_TRUE(p.signals_at(1_s + 8_ms));
}

TEST(CpuItimer, SignalsAtMostOnceATickAndReadsATickWhenBehind) {
  Program p;
  p.start_itimer(Itimer::profiling, 1_ms, 1_ms);
  p.kernel.compute(kMain, 16_ms, CpuMode::user);
  p.run();
  EXPECT_EQ(p.signal_times, (Times{8_ms, 12_ms, 16_ms}));
  EXPECT_EQ(p.left(Itimer::profiling), 4_ms);
}

TEST(CpuClock, OfAProcessWithATimerMovesInTicksButNeverBack) {
  Program p;
  start_worker(p, 1_s);
  p.run(3_ms);
  const Duration before = p.reading(ClockId::process_cputime);
  p.start_timer(ClockId::process_cputime, spec(1_s));
  EXPECT_GE(p.reading(ClockId::process_cputime), before);
  p.run(8_ms - 1_ns);
  EXPECT_EQ(p.reading(ClockId::process_cputime), 4_ms);
  p.run(8_ms);
  EXPECT_EQ(p.reading(ClockId::process_cputime), 8_ms);
}

TEST(CpuClock, ASleepOnItLastsUntilOtherThreadsHaveUsedTheTime) {
  Program p;
  p.kernel.clock_nanosleep(p.kernel.create_thread(kMain), ClockId::process_cputime, 0,
                           Timespec::from(8_ms), nullptr);
  p.run(1_s);
  start_worker(p, 1_s);
  EXPECT_TRUE(p.returns_at(1_s + 8_ms));
}

TEST(Compute, DoesNotCountTheTimeOfItsHandlers) {
  Program p;
  p.start_itimer(Itimer::real, 3_ms);
  p.kernel.compute(kMain, 10_ms, CpuMode::user);
  ASSERT_TRUE(std::holds_alternative<HandlerEntered>(p.kernel.run_until(Instant::never())));
  p.kernel.compute(kMain, 5_ms, CpuMode::user);
  ASSERT_TRUE(std::holds_alternative<Resumed>(p.kernel.run_until(Instant::never())));
  p.kernel.sigreturn(kMain);
  EXPECT_TRUE(p.returns_at(15_ms));
}

TEST(RoundRobin, ThreeThreadsShareTheCpusThatThereAre) {
  const struct {
    int cpus;
    Times ends;
  } cases[] = {
      {0, {150_ms, 150_ms, 150_ms}}, {1, {350_ms, 400_ms, 450_ms}}, {2, {150_ms, 200_ms, 250_ms}}};
  for (const auto& [cpus, ends] : cases) {
    Program p({.cpus = cpus});
    for (int worker = 0; worker < 3; ++worker) start_worker(p, 150_ms);
    p.run();
    EXPECT_EQ(p.return_times, ends) << cpus;
    EXPECT_EQ(p.reading(ClockId::process_cputime), 450_ms) << cpus;
  }
}

TEST(RoundRobin, WorkThatFitsItsTurnIsNotPreempted) {
  for (const auto& [work, ends] : {std::pair{100_ms, 100_ms}, {100_ms + 1_ns, 200_ms + 1_ns}}) {
    Program p({.cpus = 1});
    start_worker(p, work);
    start_worker(p, 1_s);
    EXPECT_TRUE(p.returns_at(ends));
  }
}

TEST(RoundRobin, AWokenThreadJoinsTheBackOfTheQueue) {
  Program p({.cpus = 1, .timeslice = 30_ms});
  start_worker(p, 1_s);
  start_worker(p, 1_s);
  p.start_itimer(Itimer::real, 1_ms);
  EXPECT_TRUE(p.signals_at(60_ms));
}

TEST(RoundRobin, TurnsGoOnWhileNobodyWaits) {
  Program p({.cpus = 1});
  start_worker(p, 1_s);
  p.start_itimer(Itimer::real, 250_ms);
  EXPECT_TRUE(p.signals_at(300_ms));
}

}  // namespace
}  // namespace timersim
