// What kernel.h promises its caller: upcalls, trace events, and looking on.
#include <gtest/gtest.h>

#include <tuple>

#include "tests/kernel/program.h"

namespace timersim {
namespace {

using Facts = std::vector<Fact>;

Facts facts_of(const Program& p) {
  Facts facts;
  for (const TraceEvent& event : p.trace) facts.push_back(event.fact);
  return facts;
}

// Throws, and so fails the test, if the upcall is of another kind.
template <typename Wanted>
Wanted next(Kernel& kernel) {
  return std::get<Wanted>(kernel.run_until(Instant::never()));
}

TEST(Upcalls, TheExampleInTheHeaderWorks) {
  Kernel kernel;
  const Tid self = Kernel::kFirstThread;
  std::ignore =
      kernel.sigaction(self, kernel.signals().alarm, SignalAction{.handler = Handler{2}}, nullptr);
  kernel.alarm(self, 3);
  const auto entered = next<HandlerEntered>(kernel);
  EXPECT_EQ(kernel.now().since_zero(), 3_s);
  EXPECT_EQ(entered.handler, Handler{2});
  EXPECT_EQ(entered.info.code, SignalCode::kernel);
  kernel.sigreturn(self);
  EXPECT_EQ(next<Pause>(kernel), Pause::nothing_left);
}

TEST(Upcalls, NoHandlerAndNoFrameCanBlockSigkill) {
  Program p;
  const SignalTable& table = p.kernel.signals();
  must(p.kernel.sigaction(kMain, kAlarm, SignalAction{.handler = Handler{2}, .mask = table.all},
                          nullptr));
  std::optional<SignalAction> kept;
  must(p.kernel.sigaction(kMain, kAlarm, nullptr, &kept));
  EXPECT_EQ(kept.value_or(SignalAction{}).mask, table.blockable);

  const auto blocked = [&] { return p.kernel.snapshot().processes[0].threads[0].blocked; };
  must(p.kernel.kill(kMain, kProcess, kAlarm));
  next<HandlerEntered>(p.kernel);
  EXPECT_EQ(blocked(), table.blockable);
  p.kernel.sigreturn(kMain, {table.kill, kAlarm});
  EXPECT_EQ(blocked(), SignalSet{kAlarm});
}

TEST(Upcalls, AThreadIsResumedAgainAndAgainWithHandlersBetweenUntilItIsIdle) {
  Program p;
  p.kernel.rouse(kMain);
  EXPECT_EQ(next<Resumed>(p.kernel).thread, kMain);
  must(p.kernel.kill(kMain, kProcess, kAlarm));
  EXPECT_EQ(next<HandlerEntered>(p.kernel).info.signal, kAlarm);
  p.kernel.sigreturn(kMain);
  EXPECT_EQ(next<Resumed>(p.kernel).thread, kMain);
  p.kernel.idle(kMain);
  EXPECT_EQ(next<Pause>(p.kernel), Pause::nothing_left);
}

TEST(Upcalls, TheEndOfAProcessFollowsThatOfEachThread) {
  Kernel kernel;
  const Tid worker = kernel.create_thread(kMain);
  kernel.pause(worker);
  kernel.alarm(kMain, 1);
  EXPECT_EQ(next<ThreadEnded>(kernel).thread, kMain);
  EXPECT_EQ(next<ThreadEnded>(kernel).thread, worker);
  EXPECT_EQ(next<ProcessEnded>(kernel).status.signal, kAlarm);
  EXPECT_FALSE(kernel.is_alive(worker));
  EXPECT_EQ(next<Pause>(kernel), Pause::nothing_left);
}

TEST(Upcalls, ExecByALaterThreadEndsItsOldIdAndNotTheProcesss) {
  Kernel kernel;
  const Tid worker = kernel.create_thread(kMain);
  EXPECT_EQ(kernel.exec(worker), kMain);
  EXPECT_EQ(next<ThreadEnded>(kernel).thread, worker);
  EXPECT_EQ(next<Pause>(kernel), Pause::nothing_left);
  EXPECT_TRUE(kernel.is_alive(kMain));
}

TEST(Upcalls, AnIdleThreadThatExecsTakesTheSignalsMeantForThoseItEnded) {
  Program p;
  const Tid worker = p.kernel.create_thread(kMain);
  must(p.kernel.kill(worker, kProcess, kAlarm));
  p.kernel.exec(worker);
  EXPECT_EQ(next<ThreadEnded>(p.kernel).thread, worker);
  EXPECT_EQ(next<ThreadEnded>(p.kernel).thread, kMain);
  EXPECT_EQ(next<ProcessEnded>(p.kernel).status.signal, kAlarm);
}

TEST(Upcalls, ARunThatWouldNeverEndRunsOutOfSteps) {
  Program p({.max_steps = 100});
  p.block({p.kernel.signals().profiling_alarm});
  p.start_itimer(Itimer::profiling, 1_ms, 1_ms);
  p.kernel.compute(kMain, Duration::max(), CpuMode::user);
  EXPECT_EQ(next<Pause>(p.kernel), Pause::out_of_steps);
}

TEST(Trace, FollowsABlockedTimerFromArmingToItsHandlersReturn) {
  using enum Fact;
  Program p;
  p.block({kAlarm});
  p.start_timer(ClockId::monotonic, spec(100_ms, 100_ms));
  p.run(550_ms);
  p.unblock({kAlarm});
  ASSERT_EQ(facts_of(p),
            (Facts{armed, expired, queued, overrun, reloaded, delivered, handler_returned}));
  const TimerRef timer{TimerRef::Kind::posix, number_of(kProcess), 0};
  for (int i = 0; i < 6; ++i) EXPECT_EQ(p.trace[i].timer, timer) << i;
  EXPECT_EQ(p.trace[0].value, 100_ms);
  EXPECT_EQ(p.trace[1].time, Instant(100_ms));
  EXPECT_EQ(p.trace[2].thread, 0);
  EXPECT_EQ(p.trace[3].count, 4);
  EXPECT_EQ(p.trace[3].value, 50_ms);
  EXPECT_EQ(p.trace[3].clause, Clause("timer.overrun"));
  EXPECT_EQ(p.trace[4].value, 50_ms);
  EXPECT_EQ(p.trace[5].count, 4);
  EXPECT_EQ(p.trace[5].thread, number_of(kMain));
}

TEST(Trace, ShowsWhatEachSystemDoesWithADeletedTimersSignal) {
  using enum Fact;
  const struct {
    const char* profile;
    Facts at_deletion, at_unblocking;
  } cases[] = {{"linux", {deleted, outdated}, {dropped}},
               {"linux-6.12", {deleted, outdated}, {delivered, handler_returned}},
               {"freebsd", {deleted, outdated, dropped}, {}}};
  for (const auto& [profile, at_deletion, at_unblocking] : cases) {
    Program p(on(profile));
    p.block({kAlarm});
    const TimerId id = p.start_timer(ClockId::monotonic, spec(1_s));
    p.run();
    p.trace.clear();
    must(p.kernel.timer_delete(kMain, id));
    EXPECT_EQ(facts_of(p), at_deletion) << profile;
    p.trace.clear();
    p.unblock({kAlarm});
    EXPECT_EQ(facts_of(p), at_unblocking) << profile;
  }
}

TEST(Trace, ShowsAnIgnoredTimerHeldAsideUntilItHasAHandler) {
  using enum Fact;
  Program p;
  must(p.kernel.sigaction(kMain, kAlarm, SignalAction{.handler = Handler::ignore}, nullptr));
  p.start_timer(ClockId::monotonic, spec(100_ms, 100_ms));
  p.run(350_ms);
  EXPECT_EQ(facts_of(p), (Facts{armed, expired, dropped, held}));
  must(p.kernel.sigaction(kMain, kAlarm, kCatch, nullptr));
  p.run(400_ms);
  ASSERT_EQ(p.signal_times, (Times{350_ms, 400_ms}));
  EXPECT_EQ(p.handled[0].info.overrun, 2);
}

TEST(Trace, ShowsExecDroppingTheSignalsOfLiveAndDeletedTimers) {
  using enum Fact;
  Program p(on("linux-6.12"));
  p.block({kAlarm});
  const TimerId first = p.start_timer(ClockId::monotonic, spec(1_s));
  p.start_timer(ClockId::monotonic, spec(1_s, 1_s));
  p.run();
  must(p.kernel.timer_delete(kMain, first));
  p.trace.clear();
  p.kernel.exec(kMain);
  p.unblock({kAlarm});
  EXPECT_EQ(facts_of(p), (Facts{deleted, outdated, dropped, dropped}));
  EXPECT_TRUE(p.kernel.is_alive(kMain));
}

TEST(Trace, ShowsAStopAsARestartAndAHandlerAsAnInterruption) {
  using enum Fact;
  Program p;
  const SignalTable& table = p.kernel.signals();
  const Tid outsider = first_thread_of(p.kernel.fork(kMain));
  p.kernel.pause(kMain);
  for (const Signal signal : {table.stopping.lowest(), table.resume, kAlarm}) {
    must(p.kernel.kill(outsider, kProcess, signal));
    p.run();
  }
  EXPECT_EQ(facts_of(p), (Facts{queued, stopped, continued, dropped, restarted, queued, interrupted,
                                delivered, handler_returned}));
}

TEST(Snapshot, ShowsARestingTimerWithoutMovingIt) {
  Program p;
  p.block({kAlarm});
  p.start_timer(ClockId::monotonic, spec(100_ms, 100_ms));
  p.run(350_ms);
  for (int look = 0; look < 2; ++look) {
    const TimerState timer = p.kernel.snapshot().processes.at(0).timers.at(0);
    EXPECT_EQ(timer.phase, TimerState::Phase::resting);
    EXPECT_EQ(timer.setting.value, 100_ms - 350_ms);
  }
}

TEST(Readings, AreZeroForWhatTheThreadDoesNotHave) {
  Program p(on("aix"));
  EXPECT_EQ(p.kernel.readings(kMain, ClockId{99}).now, 0_ns);
  EXPECT_EQ(p.kernel.readings(kMain, TimerId{99}).now, 0_ns);
  EXPECT_EQ(p.kernel.readings(kMain, Descriptor{99}).now, 0_ns);
  EXPECT_EQ(p.kernel.readings(kMain, Itimer{99}).now, 0_ns);
  EXPECT_TRUE(p.kernel.snapshot().processes.at(0).timers.empty());
  const Itimer id = p.kernel.gettimerid(kMain, Itimer::time_of_day, 0).value();
  EXPECT_EQ(p.kernel.readings(kMain, id).at_start, kRealtimeAtStart);
}

}  // namespace
}  // namespace timersim
