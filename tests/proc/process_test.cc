// The parts of a process: signal sets and tables, pending queues, CPU accounts, choice of thread.
#include "proc/process.h"

#include <gtest/gtest.h>

#include <vector>

namespace timersim {
namespace {

// Linux's numbers.
constexpr Signal kKill = 9;
constexpr Signal kAlarm = 14;
constexpr Signal kChild = 17;
constexpr Signal kRealTime = 34;

TEST(SignalSet, VisitsMembersLowestFirstAcrossBothWords) {
  std::vector<Signal> seen;
  SignalSet{127, 65, 1, 64}.for_each([&](Signal signal) { seen.push_back(signal); });
  EXPECT_EQ(seen, (std::vector{1, 64, 65, 127}));
}

TEST(SignalSet, NumbersOutOfRangeAreNeverMembers) {
  EXPECT_TRUE((SignalSet{-1, 0, 128, 1000}).empty());
  EXPECT_FALSE(SignalSet::up_to(127).contains(0));
  // A member that could not be removed would keep for_each going for ever.
  EXPECT_EQ(SignalSet::from_bits(~SignalSet::Bits{0}), SignalSet::up_to(127));
}

TEST(SignalSet, AComplementStaysInRange) { EXPECT_EQ(~SignalSet{127}, SignalSet::up_to(126)); }

TEST(SignalMap, ValuesStayWhereTheyAreAndACopyHasItsOwn) {
  SignalMap<int> map;
  EXPECT_EQ(map.find(kAlarm), nullptr);
  const int* const first = &(map[kAlarm] = 1);
  const int* const second = &(map[kChild] = 2);
  map[kRealTime] = 4;
  SignalMap<int> copy = map;
  copy.for_each_value([](int& value) { value *= 10; });
  EXPECT_EQ(map.find(kAlarm), first);
  EXPECT_EQ(map.find(kChild), second);
  EXPECT_EQ(*first + *second, 3);
  EXPECT_EQ(copy[kAlarm] + copy[kChild] + copy[kRealTime] + copy[kKill], 70);
}

TEST(SignalSet, HasTheBitsOfASigsetAndTheUsualAlgebra) {
  const SignalSet a = SignalSet::from_bits(0b011);
  const SignalSet b{2, 3};
  EXPECT_EQ(a | b, SignalSet::up_to(3));
  EXPECT_EQ(a & b, SignalSet{2});
  EXPECT_EQ(a - b, SignalSet{1});
}

TEST(SignalTable, NumbersAreEachSystemsOwn) {
  const auto numbers = [](const SignalTable& table) {
    std::vector<Signal> found;
    for (const char* name :
         {"SIGALRM", "SIGVTALRM", "SIGPROF", "SIGUSR1", "SIGUSR2", "SIGRTMIN", "SIGRTMAX"}) {
      found.push_back(table.find(name).value_or(0));
    }
    return found;
  };
  EXPECT_EQ(numbers(linux_signals()), (std::vector{14, 26, 27, 10, 12, 34, 64}));
  EXPECT_EQ(numbers(aix_signals()), (std::vector{14, 34, 32, 30, 31, 50, 57}));
  EXPECT_EQ(numbers(freebsd_signals()), (std::vector{14, 26, 27, 30, 31, 65, 126}));
  EXPECT_EQ(numbers(solaris_signals()), (std::vector{14, 28, 29, 16, 17, 42, 73}));
  EXPECT_EQ(aix_signals().thread_alarm, 38);
  EXPECT_EQ(linux_signals().thread_alarm, 0);
  EXPECT_EQ(posix_signals().real_time.max - posix_signals().real_time.min + 1, 8);
}

TEST(SignalTable, NamesRealTimeSignalsByOffsetAndGapsByNumber) {
  EXPECT_EQ(linux_signals().name_of(14), "SIGALRM");
  EXPECT_EQ(linux_signals().name_of(35), "SIGRTMIN+1");
  EXPECT_EQ(linux_signals().name_of(64), "SIGRTMAX");
  EXPECT_EQ(linux_signals().name_of(32), "32");
  EXPECT_EQ(linux_signals().name_of(-1), "-1");
  EXPECT_EQ(aix_signals().name_of(26), "26");
  EXPECT_FALSE(aix_signals().find("").has_value());
}

TEST(SignalTable, DefaultActionsAreLinuxs) {
  const SignalTable& table = linux_signals();
  EXPECT_EQ(table.ignored_by_default, (SignalSet{17, 18, 23, 28}));
  EXPECT_EQ(table.stopping, (SignalSet{19, 20, 21, 22}));
  EXPECT_EQ(table.dumping_core, (SignalSet{3, 4, 5, 6, 7, 8, 11, 24, 25, 31}));
  EXPECT_EQ(table.unblockable, (SignalSet{9, 19}));
}

TEST(Dispositions, ExecForgetsHandlersAndFlagsButNotIgnoring) {
  Dispositions actions;
  actions.set(1, {.handler = Handler{2}});
  actions.set(2, {.handler = Handler{2}});
  actions.set(2, {.handler = Handler::ignore, .flags = SignalAction::kRestart});
  actions.reset_for_exec();
  EXPECT_EQ(actions.of(1).handler, Handler::by_default);
  EXPECT_EQ(actions.of(2).handler, Handler::ignore);
  EXPECT_EQ(actions.of(2).flags, 0U);
}

class Pending : public testing::Test {
 protected:
  QueuedSignalPtr add(Signal signal) {
    QueuedSignalPtr entry = new QueuedSignal({.signal = signal}, slots);
    queue.add(entry);
    return entry;
  }

  int64_t slots = 0;
  PendingSignals queue;
};

TEST_F(Pending, ASignalStaysPendingUntilItsLastEntryIsTakenOldestFirst) {
  const QueuedSignalPtr first = add(kRealTime);
  const QueuedSignalPtr second = add(kRealTime);
  EXPECT_EQ(queue.take(kRealTime).get(), first.get());
  EXPECT_EQ(queue.signals(), SignalSet{kRealTime});
  EXPECT_EQ(queue.take(kRealTime).get(), second.get());
  EXPECT_TRUE(queue.signals().empty());
}

TEST_F(Pending, RemovingAnEntryLeavesTheRestBySignalAndAge) {
  const QueuedSignalPtr first = add(kRealTime);
  const QueuedSignalPtr middle = add(kRealTime);
  const QueuedSignalPtr last = add(kRealTime);
  const QueuedSignalPtr lower = add(kAlarm);
  queue.remove(*middle);
  EXPECT_EQ(middle->queue(), nullptr);
  EXPECT_EQ(queue.entries(), (std::vector{lower.get(), first.get(), last.get()}));
}

TEST_F(Pending, ASignalWithoutDetailsIsTakenOnce) {
  queue.add_without_details(kAlarm);
  EXPECT_EQ(queue.signals(), SignalSet{kAlarm});
  EXPECT_EQ(queue.take(kAlarm).get(), nullptr);
  EXPECT_TRUE(queue.signals().empty());
}

TEST_F(Pending, AnEntryHoldsItsSlotUntilBothQueueAndSenderLetGo) {
  QueuedSignalPtr kept_by_sender = add(kAlarm);
  add(kRealTime);
  EXPECT_EQ(slots, 2);
  queue.clear();
  EXPECT_EQ(slots, 1);
  kept_by_sender.reset();
  EXPECT_EQ(slots, 0);
}

TEST(CpuAccount, ATickChargesAllOfItselfToWhatRanJustBeforeIt) {
  CpuAccount account(Tick{4_ms});
  account.start(CpuMode::user, Instant(4_ms - 1_ns));
  account.stop(CpuMode::user, Instant(4_ms));
  account.start(CpuMode::kernel, Instant(4_ms));
  EXPECT_EQ(account.read(CpuMeasure::all_ticks, Instant(8_ms - 1_ns)), 4_ms);
  EXPECT_EQ(account.read(CpuMeasure::all_ticks, Instant(8_ms)), 8_ms);
  EXPECT_EQ(account.read(CpuMeasure::user_ticks, Instant(8_ms)), 4_ms);
  EXPECT_EQ(account.read(CpuMeasure::exact, Instant(8_ms)), 4_ms + 1_ns);
}

TEST(CpuAccount, WorkBetweenTicksIsCountedOnlyExactly) {
  CpuAccount account(Tick{4_ms});
  account.start(CpuMode::user, Instant(4_ms));
  account.stop(CpuMode::user, Instant(7_ms));
  EXPECT_EQ(account.read(CpuMeasure::all_ticks, Instant(1_s)), 0_ns);
  EXPECT_EQ(account.read(CpuMeasure::exact, Instant(1_s)), 3_ms);
}

TEST(CpuAccount, ThreadsThatRunTogetherAddUp) {
  CpuAccount account(Tick{4_ms});
  account.start(CpuMode::user, Instant(0_s));
  account.start(CpuMode::kernel, Instant(1_s));
  EXPECT_EQ(account.read(CpuMeasure::exact, Instant(3_s)), 5_s);
  EXPECT_EQ(account.read(CpuMeasure::user_ticks, Instant(3_s)), 3_s);
}

class ThreeThreads : public testing::Test {
 protected:
  ThreeThreads() {
    for (Thread* thread : {&first, &second, &third}) process.add(*thread);
  }
  ~ThreeThreads() override { process.threads.clear(); }

  Thread* choose(Signal signal = kAlarm) { return process.choose_thread(signal, first); }

  Tick tick{4_ms};
  Process process{Pid{1}, linux_signals(), tick};
  Thread first{Tid{1}, process, tick};
  Thread second{Tid{2}, process, tick};
  Thread third{Tid{3}, process, tick};
};

TEST_F(ThreeThreads, ThePreferredThreadIsChosenIfItCanTakeTheSignal) {
  EXPECT_EQ(process.choose_thread(kAlarm, third), &third);
}

TEST_F(ThreeThreads, TheSearchGoesRoundFromTheThreadItLastFound) {
  first.blocked = second.blocked = {kAlarm};
  EXPECT_EQ(choose(), &third);
  second.blocked = {};
  EXPECT_EQ(choose(), &third);
  third.blocked = {kAlarm};
  EXPECT_EQ(choose(), &second);
  second.blocked = {kAlarm};
  EXPECT_EQ(choose(), nullptr);
}

TEST_F(ThreeThreads, TheSearchSurvivesTheEndOfTheThreadItLastFound) {
  first.blocked = {kAlarm};
  EXPECT_EQ(choose(), &second);
  process.remove(second);
  EXPECT_EQ(choose(), &third);
}

TEST_F(ThreeThreads, AThreadWithASignalToSeeToIsPassedOverUnlessItIsRunning) {
  first.signal_pending = true;
  EXPECT_EQ(choose(), &second);
  first.running = true;
  EXPECT_EQ(choose(), &first);
}

TEST_F(ThreeThreads, AStoppedProcessTakesOnlySigkill) {
  process.state = ProcessState::stopped;
  EXPECT_EQ(choose(kAlarm), nullptr);
  EXPECT_EQ(choose(kKill), &first);
}

TEST_F(ThreeThreads, ASignalWaitDoesNotHideWhatAThreadBlocks) {
  second.blocked = third.real_blocked = {kChild};
  EXPECT_FALSE(first.blocks_by_choice(kChild));
  EXPECT_TRUE(second.blocks_by_choice(kChild));
  EXPECT_TRUE(third.blocks_by_choice(kChild));
}

}  // namespace
}  // namespace timersim
