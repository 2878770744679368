// A program written against the public headers of release 0.1.0. It stands for users' code, so a
// change that needs an edit here breaks a promise.
#include <gtest/gtest.h>

#include <algorithm>
#include <initializer_list>
#include <set>
#include <utility>

#include "kernel/kernel.h"
#include "kernel/profile.h"
#include "kernel/rules.h"
#include "kernel/snapshot.h"
#include "kernel/types.h"
#include "kernel/upcall.h"

// Outside the namespace, as a user's program is, so that a new name that clashes with the C
// library's is noticed.
using namespace timersim;  // NOLINT(google-build-using-namespace)

// NOLINTBEGIN(bugprone-unchecked-optional-access): value() throws, which fails the test.
namespace {

template <typename Enum>
constexpr bool distinct(std::initializer_list<Enum> all) {
  return std::ranges::all_of(all, [&](Enum one) { return std::ranges::count(all, one) == 1; });
}

template <typename Enum>
constexpr bool numbered(std::initializer_list<std::pair<Enum, int>> all) {
  return std::ranges::all_of(all,
                             [](auto one) { return static_cast<int>(one.first) == one.second; });
}

static_assert(distinct({Kernel::Extent::process, Kernel::Extent::thread}));
static_assert(distinct({Basis::measured, Basis::documented, Basis::assumed}));
static_assert(distinct({Numbering::of_linux, Numbering::of_aix, Numbering::of_freebsd,
                        Numbering::of_solaris, Numbering::least_posix}));
static_assert(distinct({TickSource::exact, TickSource::pc_oscillator}));
static_assert(distinct({Granularity::exact, Granularity::whole_microseconds,
                        Granularity::sixteenth_tick_minimum, Granularity::tick_minimum,
                        Granularity::whole_ticks, Granularity::jiffies}));
static_assert(distinct({CpuClocks::any_timers, CpuClocks::own_timers, CpuClocks::no_timers,
                        CpuClocks::absent}));
static_assert(distinct({BadTimeval::refused, BadTimeval::carried, BadTimeval::unchecked}));
static_assert(distinct({NullSetting::disarms, NullSetting::reads, NullSetting::reads_if_asked}));
static_assert(distinct({IdleInterval::cleared, IdleInterval::kept_on_cpu_clocks,
                        IdleInterval::kept}));
static_assert(distinct({ItimerOwner::process, ItimerOwner::thread_for_cpu_time,
                        ItimerOwner::thread}));
static_assert(distinct({TimerIds::rising, TimerIds::lowest_free, TimerIds::lowest_free_in_system}));
static_assert(distinct({OverrunCap::saturates, OverrunCap::one_below, OverrunCap::wraps}));
static_assert(distinct({OverrunOnSet::cleared, OverrunOnSet::banked_survives,
                        OverrunOnSet::untouched}));
static_assert(distinct({StaleSignal::dropped_when_taken, StaleSignal::delivered,
                        StaleSignal::withdrawn}));
static_assert(distinct({IgnoredTimer::held_aside, IgnoredTimer::banks_overruns,
                        IgnoredTimer::runs_on}));
static_assert(distinct({TimerState::Phase::disarmed, TimerState::Phase::armed,
                        TimerState::Phase::resting}));
static_assert(numbered<ClockId>({{ClockId::realtime, 0},
                                 {ClockId::monotonic, 1},
                                 {ClockId::process_cputime, 2},
                                 {ClockId::thread_cputime, 3},
                                 {ClockId::monotonic_raw, 4},
                                 {ClockId::realtime_coarse, 5},
                                 {ClockId::monotonic_coarse, 6},
                                 {ClockId::boottime, 7},
                                 {ClockId::realtime_alarm, 8},
                                 {ClockId::boottime_alarm, 9},
                                 {ClockId::tai, 11}}));
static_assert(numbered<Itimer>({{Itimer::real, 0},
                                {Itimer::virtual_time, 1},
                                {Itimer::profiling, 2},
                                {Itimer::second_virtual, 3},
                                {Itimer::time_of_day, 9},
                                {Itimer::thread_real, 20}}));
static_assert(numbered<Notify>(
    {{Notify::signal, 0}, {Notify::none, 1}, {Notify::thread, 2}, {Notify::thread_id, 4}}));
static_assert(
    numbered<MaskChange>({{MaskChange::block, 0}, {MaskChange::unblock, 1}, {MaskChange::set, 2}}));
static_assert(numbered<Resource>({{Resource::pending_signals, 11}}));
static_assert(numbered<SystemLimit>({{SystemLimit::overrun_max, 26},
                                     {SystemLimit::timer_max, 35}}));
static_assert(distinct({ForeignWait::Restart::with_sa_restart, ForeignWait::Restart::unless_handled,
                        ForeignWait::Restart::never}));
static_assert(distinct({Pause::time_reached, Pause::nothing_left, Pause::out_of_steps}));
static_assert(
    distinct({Fact::armed,        Fact::disarmed,      Fact::deleted,          Fact::expired,
              Fact::overrun,      Fact::lost,          Fact::reloaded,         Fact::held,
              Fact::outdated,     Fact::queued,        Fact::merged,           Fact::dropped,
              Fact::accepted,     Fact::delivered,     Fact::handler_returned, Fact::interrupted,
              Fact::restarted,    Fact::waits_for_cpu, Fact::preempted,        Fact::switched,
              Fact::thread_ended, Fact::stopped,       Fact::continued,        Fact::killed,
              Fact::exited,       Fact::clock_set}));
static_assert(distinct({TimerRef::Kind::none, TimerRef::Kind::interval, TimerRef::Kind::posix,
                        TimerRef::Kind::descriptor}));
static_assert(distinct({Change::thread_started, Change::execs, Change::runs, Change::computes,
                        Change::computes_in_kernel, Change::stands_in_line, Change::sleeps,
                        Change::idles, Change::blocks, Change::catches, Change::ignores,
                        Change::signal_added, Change::signal_removed, Change::timer_made,
                        Change::timer_aimed, Change::timer_halted, Change::timer_gone}));
static_assert(distinct({TimeBase::elapsed, TimeBase::time_of_day, TimeBase::cpu}));
static_assert(numbered<SignalCode>({{SignalCode::user, 0},
                                    {SignalCode::queue, -1},
                                    {SignalCode::timer, -2},
                                    {SignalCode::thread_kill, -6},
                                    {SignalCode::kernel, 128},
                                    {SignalCode::child_exited, 1},
                                    {SignalCode::child_killed, 2},
                                    {SignalCode::child_stopped, 5},
                                    {SignalCode::child_continued, 6}}));
static_assert(numbered<Handler>({{Handler::by_default, 0}, {Handler::ignore, 1}}));
static_assert(distinct({CpuMode::user, CpuMode::kernel}));
static_assert(numbered<CpuMeasure>(
    {{CpuMeasure::all_ticks, 0}, {CpuMeasure::user_ticks, 1}, {CpuMeasure::exact, 2}}));
static_assert(distinct({ProcessState::alive, ProcessState::stopped, ProcessState::dying,
                        ProcessState::zombie}));

static_assert(kAbsoluteTime == 1 && kCancelOnSet == 2 && kNonBlocking == 04000 &&
              kCloseOnExec == 02000000 && kNoLimit == -1);
static_assert(SignalAction::kNoChildStop == 1 && SignalAction::kNoChildWait == 2 &&
              SignalAction::kRestart == 0x1000'0000 && SignalAction::kNoDefer == 0x4000'0000 &&
              SignalAction::kResetHandler == 0x8000'0000);
static_assert(SignalAction{.handler = Handler::ignore, .flags = 3, .mask = {}}.has(2));
static_assert(1_s + 2_ms - 3_us * 2 + 4_ns == Duration(1'001'994'004) && (7_s).ns() > 0 &&
              7_s / 2_s == 3);
static_assert((7_s).rounded_down(2_s) == 6_s && (7_s).rounded_up(2_s) == 8_s &&
              Duration().is_zero());
static_assert(Instant::never().since_zero() == Duration::max() && Duration::min() < 0_s &&
              Instant(3_s) - (Instant() + 1_s) == 2_s);
static_assert(Timespec::from(1500_ms) == Timespec{.seconds = 1, .fraction = 500'000'000} &&
              Timeval{1, 5}.duration() == 1'000'005_us);
static_assert(Timeval::kPerSecond == 1'000'000 && Timeval::kUnit == 1_us && Timeval{}.is_zero() &&
              !Itimerval{.value = {0, -1}, .interval = {}}.is_valid());
static_assert(first_thread_of(Pid{7}) == Tid{7} && number_of(process_led_by(Tid{7})) == 7 &&
              cpu_clock_of(Pid{7}) == encoded_cpu_clock(7, 2) &&
              cpu_clock_of(Tid{7}) == encoded_cpu_clock(7, 6));
static_assert((SignalSet::up_to(3) - SignalSet{1}).lowest() == 2 &&
              (SignalSet::from_bits(1) | SignalSet{2}).bits() == 3 &&
              (SignalSet{1} & ~SignalSet{1}).empty() && SignalSet::kHighest == 127);
static_assert(Clause::find("timer.overrun") == Clause("timer.overrun") && !Clause());

TEST(Release010, AProfileHasItsRules) {
  const Profile written{
      .name = "mine",
      .title = "Mine",
      .hz = Rule<int64_t>{250},
      .highres = Rule<bool>{true},
      .tick_source = Rule<TickSource>{TickSource::exact},
      .expires_on_equal_tick = Rule<bool>{true},
      .short_interval_is_a_tick = Rule<bool>{true},
      .adds_arming_jiffy = Rule<bool>{true},
      .linux_clocks = Rule<bool>{true},
      .wake_alarm_clocks = Rule<bool>{false},
      .cpu_clocks = Rule<CpuClocks>{CpuClocks::any_timers},
      .truncates_clock_setting = Rule<bool>{false},
      .timerfd = Rule<bool>{true},
      .thread_id_notification = Rule<bool>{true},
      .aix_calls = Rule<bool>{false},
      .unprivileged_floor_ms = Rule<int64_t>{0},
      .relative_ceiling_seconds = Rule<int64_t>{kNoLimit},
      .absolute_ceiling_seconds = Rule<int64_t>{kNoLimit},
      .real_itimer_granularity = Rule<Granularity>{Granularity::exact},
      .cpu_itimer_granularity = Rule<Granularity>{Granularity::exact},
      .bad_timeval = Rule<BadTimeval>{BadTimeval::refused},
      .itimer_max_seconds = Rule<int64_t>{kNoLimit},
      .alarm_max_seconds = Rule<int64_t>{kNoLimit},
      .itimer_checks_idle_interval = Rule<bool>{true},
      .itimer_idle_interval = Rule<IdleInterval>{IdleInterval::kept_on_cpu_clocks},
      .old_value_despite_error = Rule<bool>{false},
      .null_setting = Rule<NullSetting>{NullSetting::disarms},
      .itimer_owner = Rule<ItimerOwner>{ItimerOwner::process},
      .real_itimer_rests = Rule<bool>{true},
      .real_itimer_follows_clock = Rule<bool>{false},
      .overdue_itimer_reads_zero = Rule<bool>{false},
      .cpu_itimer_adds_tick = Rule<bool>{true},
      .cpu_itimer_keeps_phase = Rule<bool>{true},
      .timer_granularity = Rule<Granularity>{Granularity::exact},
      .timer_max = Rule<int64_t>{kNoLimit},
      .timer_ids = Rule<TimerIds>{TimerIds::rising},
      .first_timer_id = Rule<int64_t>{0},
      .timer_checks_idle_interval = Rule<bool>{true},
      .timer_idle_interval = Rule<IdleInterval>{IdleInterval::cleared},
      .overdue_timer_reads_zero = Rule<bool>{false},
      .silent_timer_outlives_disarming = Rule<bool>{true},
      .cpu_timer_reads_ahead = Rule<bool>{true},
      .timer_rests = Rule<bool>{true},
      .overrun_max = Rule<int64_t>{2'147'483'647},
      .overrun_cap = Rule<OverrunCap>{OverrunCap::saturates},
      .overrun_on_set = Rule<OverrunOnSet>{OverrunOnSet::cleared},
      .signal_after_set = Rule<StaleSignal>{StaleSignal::dropped_when_taken},
      .signal_after_delete = Rule<StaleSignal>{StaleSignal::dropped_when_taken},
      .exec_drops_timer_signals = Rule<bool>{true},
      .ignored_timer = Rule<IgnoredTimer>{IgnoredTimer::held_aside},
      .timer_prefers_running_thread = Rule<bool>{true},
      .numbering = Rule<Numbering>{Numbering::of_linux},
      .faults_go_first = Rule<bool>{true},
      .sigqueue_max = Rule<int64_t>{kNoLimit},
  };
  EXPECT_EQ(written.tick_length(), 4_ms);
  EXPECT_EQ(written.hz.basis, Basis::measured);

  std::set<std::string_view> names;
  for (const RuleInfo& rule : all_rules()) {
    names.insert(rule.name);
    EXPECT_EQ(rule.value(written), rule.value(Profile{})) << rule.name;
    if (rule.name != "hz") continue;
    Profile varied;
    rule.set_value(varied, 100);
    rule.set_basis(varied, Basis::assumed);
    EXPECT_EQ(varied.hz.value, 100);
    EXPECT_EQ(rule.answer(varied), "100");
    EXPECT_EQ(name_of(rule.basis(varied)), "assumed");
    EXPECT_TRUE(rule.answers.empty() && !rule.question.empty());
  }
  for (const char* name : {"hz",
                           "highres",
                           "tick_source",
                           "expires_on_equal_tick",
                           "short_interval_is_a_tick",
                           "adds_arming_jiffy",
                           "linux_clocks",
                           "wake_alarm_clocks",
                           "cpu_clocks",
                           "truncates_clock_setting",
                           "timerfd",
                           "thread_id_notification",
                           "aix_calls",
                           "unprivileged_floor_ms",
                           "relative_ceiling_seconds",
                           "absolute_ceiling_seconds",
                           "real_itimer_granularity",
                           "cpu_itimer_granularity",
                           "bad_timeval",
                           "itimer_max_seconds",
                           "alarm_max_seconds",
                           "itimer_checks_idle_interval",
                           "itimer_idle_interval",
                           "old_value_despite_error",
                           "null_setting",
                           "itimer_owner",
                           "real_itimer_rests",
                           "real_itimer_follows_clock",
                           "overdue_itimer_reads_zero",
                           "cpu_itimer_adds_tick",
                           "cpu_itimer_keeps_phase",
                           "timer_granularity",
                           "timer_max",
                           "timer_ids",
                           "first_timer_id",
                           "timer_checks_idle_interval",
                           "timer_idle_interval",
                           "overdue_timer_reads_zero",
                           "silent_timer_outlives_disarming",
                           "cpu_timer_reads_ahead",
                           "timer_rests",
                           "overrun_max",
                           "overrun_cap",
                           "overrun_on_set",
                           "signal_after_set",
                           "signal_after_delete",
                           "exec_drops_timer_signals",
                           "ignored_timer",
                           "timer_prefers_running_thread",
                           "numbering",
                           "faults_go_first",
                           "sigqueue_max"}) {
    EXPECT_TRUE(names.contains(name)) << name;
  }
  EXPECT_EQ(all_profiles().front().name, "linux");
  EXPECT_EQ(find_profile("no-such-system"), nullptr);
}

TEST(Release010, ASignalTableNamesSignals) {
  const Profile profile;
  const SignalTable& table = profile.signals();
  EXPECT_EQ((SignalSet{table.alarm, table.virtual_alarm, table.profiling_alarm, table.thread_alarm,
                       table.kill, table.resume, table.child, table.segmentation_fault}),
            (SignalSet{14, 26, 27, 9, 18, 17, 11}));
  EXPECT_EQ(table.name_of(table.find("SIGALRM").value()), "SIGALRM");
  EXPECT_TRUE(table.is_valid(table.real_time.max) && table.is_real_time(table.real_time.min) &&
              !table.names().empty());
  EXPECT_EQ(table.blockable | table.unblockable, table.all);
  EXPECT_TRUE(table.faults.contains(11) && table.dumping_core.contains(3) &&
              table.stopping.contains(19) && table.ignored_by_default.contains(17));
}

constexpr Tid kSelf = Kernel::kFirstThread;
constexpr Pid kProcess = process_led_by(kSelf);
constexpr Signal kAlarm = 14;
constexpr SignalAction kCatch{.handler = Handler{2}};

// Skips upcalls of other kinds. Throws if the kernel pauses first.
template <typename Wanted>
Wanted next(Kernel& kernel) {
  for (;;) {
    const Upcall upcall = kernel.run_until(Instant::never());
    if (const auto* resumed = std::get_if<Resumed>(&upcall)) kernel.idle(resumed->thread);
    if (std::holds_alternative<Wanted>(upcall) || std::holds_alternative<Pause>(upcall)) {
      return std::get<Wanted>(upcall);
    }
  }
}

TEST(Release010, ErrorsAreThoseOfCerrno) {
  Kernel kernel;
  const Status status = kernel.timer_delete(kSelf, TimerId{99});
  const int error = status.error();
  EXPECT_EQ(error, EINVAL);
  EXPECT_EQ(Result<int>(fail(EINVAL)).error(), error);
  EXPECT_EQ(kernel.getitimer(kSelf, Itimer::real, kBadPointer).error(), EFAULT);
  EXPECT_EQ(kernel.clock_settime(kSelf, ClockId::realtime, Timespec{1'800'000'000}).error(), EPERM);
  EXPECT_EQ(kernel.reltimerid(kSelf, Itimer::real).error(), ENOSYS);
  EXPECT_EQ(kernel.close(kSelf, Descriptor{99}).error(), EBADF);
  EXPECT_TRUE(In<int>(kBadPointer).is_bad() && In<int>(nullptr).is_null() &&
              In<int>(1).is_readable());
  EXPECT_TRUE(Out<int>(nullptr).write_unless_null(1) && !Out<int>(nullptr).write(1));
}

TEST(Release010, APosixTimerIsTracedToItsHandler) {
  struct Listener : TraceListener {
    std::vector<TraceEvent> events;
    std::vector<StateChange> changes;
    void on_trace(const TraceEvent& event) override { events.push_back(event); }
    void on_change(const StateChange& change) override { changes.push_back(change); }
  } listener;
  Kernel kernel({}, &listener);
  std::optional<TimerId> id;
  std::optional<Itimerspec> setting;
  ASSERT_TRUE(kernel.sigaction(kSelf, kernel.signals().alarm, kCatch, nullptr));
  ASSERT_TRUE(kernel.sigprocmask(kSelf, MaskChange::block, SignalSet{kAlarm}, nullptr));
  ASSERT_TRUE(kernel.timer_create(
      kSelf, ClockId::monotonic,
      SignalEvent{.notify = Notify::signal, .signal = kAlarm, .value = 42, .thread = {}}, &id));
  ASSERT_TRUE(kernel.timer_settime(
      kSelf, id.value(), 0, Itimerspec::from(Setting{.value = 1_s, .interval = 1_s}), nullptr));

  const TraceEvent armed = listener.events.back();
  EXPECT_TRUE(armed.fact == Fact::armed && armed.value == 1_s && armed.interval == 1_s &&
              armed.time == Instant() && armed.count == 0);
  EXPECT_EQ(armed.timer, (TimerRef{.kind = TimerRef::Kind::posix, .process = 2001, .id = 0}));
  const StateChange aimed = listener.changes.back();
  EXPECT_TRUE(aimed.change == Change::timer_aimed && aimed.clock == TimeBase::elapsed &&
              aimed.timer == armed.timer && aimed.step == 1_s && aimed.time == Instant());
  EXPECT_TRUE(aimed.process == armed.process && aimed.thread == 0 && aimed.signal == 0 &&
              aimed.signals == 0);

  const Snapshot snapshot = kernel.snapshot();
  const ProcessSnapshot& process = snapshot.processes.at(0);
  const ThreadState& thread = process.threads.at(0);
  const TimerState& timer = process.timers.at(0);
  EXPECT_EQ(snapshot.time, Instant());
  EXPECT_TRUE(process.id == kProcess && process.state == ProcessState::alive &&
              process.pending.empty() && process.caught.contains(kAlarm) &&
              !process.ignored.contains(kAlarm));
  EXPECT_TRUE(thread.id == kSelf && thread.blocked.contains(kAlarm) && thread.pending.empty() &&
              thread.handler_depth == 0);
  EXPECT_TRUE(timer.timer == armed.timer && timer.phase == TimerState::Phase::armed &&
              timer.setting.value == 1_s && timer.signal == kAlarm && !timer.on_cpu_clock);
  EXPECT_EQ(kernel.next_event(), Instant(1_s));

  EXPECT_EQ(std::get<Pause>(kernel.run_until(Instant(3500_ms))), Pause::time_reached);
  EXPECT_EQ(kernel.snapshot().jiffies - snapshot.jiffies, 875U);
  EXPECT_EQ(kernel.readings(kSelf, id.value()).now, kUptimeAtStart + 3500_ms);
  std::optional<SignalSet> pending;
  EXPECT_TRUE(kernel.sigpending(kSelf, &pending) && pending == SignalSet{kAlarm});
  ASSERT_TRUE(kernel.sigprocmask(kSelf, MaskChange::unblock, SignalSet{kAlarm}, nullptr));
  const auto entered = next<HandlerEntered>(kernel);
  const SignalInfo& info = entered.info;
  EXPECT_TRUE(entered.thread == kSelf && entered.process == kProcess &&
              entered.handler == kCatch.handler);
  EXPECT_TRUE(info.signal == kAlarm && info.code == SignalCode::timer && info.timer == 0 &&
              info.overrun == 2 && info.sender == 0 && info.value == 42);
  const TraceEvent delivered = listener.events.back();
  EXPECT_TRUE(delivered.thread == 2001 && delivered.signal == kAlarm &&
              delivered.clause->id == "signal.handler");
  EXPECT_EQ(kernel.timer_getoverrun(kSelf, id.value()), 2);
  EXPECT_TRUE(kernel.timer_gettime(kSelf, id.value(), &setting));
  EXPECT_EQ(setting, Itimerspec::from({500_ms, 1_s}));
  kernel.sigreturn(kSelf);
}

TEST(Release010, ClocksSleepsAndTimerfds) {
  Kernel kernel(KernelConfig{.profile = *find_profile("linux-6.1"),
                             .cpus = 1,
                             .timeslice = 10_ms,
                             .slack = 1_ms,
                             .root = true,
                             .max_steps = 1000});
  std::optional<Timespec> time;
  EXPECT_TRUE(kernel.clock_getres(kSelf, ClockId::monotonic, &time) &&
              time == Timespec::from(1_ns));
  EXPECT_TRUE(kernel.clock_settime(kSelf, ClockId::realtime, Timespec{1'800'000'000}));
  EXPECT_EQ(kernel.readings(kSelf, ClockId::realtime).at_start, kRealtimeAtStart);
  kernel.nanosleep(kSelf, Timespec{1}, nullptr);
  EXPECT_EQ(next<Resumed>(kernel).result, 0);
  kernel.clock_nanosleep(kSelf, ClockId::monotonic, kAbsoluteTime, Timespec{102}, nullptr);
  next<Resumed>(kernel);
  EXPECT_TRUE(kernel.clock_gettime(kSelf, ClockId::monotonic, &time) &&
              time == Timespec::from(102'001_ms));

  const Descriptor file = kernel.timerfd_create(kSelf, ClockId::monotonic, kCloseOnExec).value();
  std::optional<Itimerspec> setting;
  std::optional<int64_t> expiries;
  EXPECT_TRUE(kernel.timerfd_settime(kSelf, file, 0, Itimerspec::from({1_s, 1_s}), &setting));
  EXPECT_TRUE(kernel.timerfd_gettime(kSelf, file, &setting) &&
              setting.value().value == Timespec{1});
  EXPECT_EQ(kernel.readings(kSelf, file).at_start, kUptimeAtStart);
  kernel.slow_read(kSelf, 2500_ms);
  next<Resumed>(kernel);
  EXPECT_TRUE(kernel.is_readable(kSelf, file));
  kernel.read(kSelf, file, &expiries);
  EXPECT_EQ(next<Resumed>(kernel).result, 8);
  EXPECT_EQ(expiries, 2);
}

TEST(Release010, IntervalTimersAndSignalWaits) {
  Kernel kernel;
  ASSERT_TRUE(kernel.sigaction(kSelf, kAlarm, kCatch, nullptr));
  EXPECT_TRUE(kernel.setitimer(kSelf, Itimer::real, Itimerval::from({5_s, 0_s}), nullptr));
  EXPECT_EQ(kernel.readings(kSelf, Itimer::real).now,
            kernel.readings(kSelf, Itimer::real).at_start);
  EXPECT_EQ(kernel.alarm(kSelf, 1), 5U);
  EXPECT_EQ(kernel.ualarm(kSelf, 500, 0), 1'000'000U);
  kernel.pause(kSelf);
  next<HandlerEntered>(kernel);
  kernel.sigreturn(kSelf);
  EXPECT_EQ(next<Resumed>(kernel).result.error(), EINTR);
  EXPECT_EQ(kernel.now(), Instant(500_us));

  std::optional<SignalInfo> info;
  ASSERT_TRUE(kernel.sigprocmask(kSelf, MaskChange::set, SignalSet{kAlarm}, nullptr));
  EXPECT_TRUE(kernel.sigqueue(kSelf, kProcess, kAlarm, 7));
  kernel.sigtimedwait(kSelf, SignalSet{kAlarm}, nullptr, &info);
  EXPECT_EQ(next<Resumed>(kernel).result, kAlarm);
  EXPECT_EQ(info.value().value, 7);
  EXPECT_TRUE(kernel.tgkill(kSelf, kSelf, kAlarm));
  kernel.sigsuspend(kSelf, SignalSet{});
  EXPECT_EQ(next<HandlerEntered>(kernel).info.code, SignalCode::thread_kill);
  kernel.abandon_handler(kSelf);
  EXPECT_EQ(kernel.snapshot().processes.at(0).threads.at(0).handler_depth, 0);
}

TEST(Release010, ProcessesAndThreads) {
  Kernel kernel;
  EXPECT_TRUE(kernel.setrlimit(kSelf, Resource::pending_signals, 5));
  EXPECT_EQ(kernel.sysconf(SystemLimit::overrun_max), 2'147'483'647);
  const Tid worker = kernel.create_thread(kSelf);
  EXPECT_EQ(kernel.process_of(worker), kProcess);
  kernel.compute(worker, 8_ms, CpuMode::user);
  EXPECT_EQ(next<Resumed>(kernel).thread, worker);
  const CpuUsage usage = kernel.cpu_usage(worker, Kernel::Extent::thread);
  EXPECT_TRUE(usage.user == 8_ms && usage.system.is_zero());
  kernel.exit_thread(worker);
  EXPECT_EQ(next<ThreadEnded>(kernel).thread, worker);
  EXPECT_FALSE(kernel.is_alive(worker));

  const Pid child = kernel.fork(kSelf);
  EXPECT_TRUE(kernel.kill(kSelf, child, 0));
  kernel.exit(kernel.exec(first_thread_of(child)), 3);
  const auto ended = next<ProcessEnded>(kernel);
  EXPECT_TRUE(ended.process == child && ended.status.code == 3 && ended.status.signal == 0);
  std::optional<ExitStatus> status;
  kernel.waitpid(kSelf, child, &status);
  EXPECT_EQ(next<Resumed>(kernel).result, number_of(child));
  kernel.rouse(kSelf);
  EXPECT_EQ(next<Resumed>(kernel).thread, kSelf);
}

TEST(Release010, HostingRealCode) {
  Kernel kernel;
  bool over = false;
  const ForeignWait terms{.is_over = [&] { return over; },
                          .restart = ForeignWait::Restart::never,
                          .timeout = 1_s,
                          .absolute_on = std::nullopt,
                          .mask = std::nullopt};
  kernel.wait(kSelf, terms);
  EXPECT_EQ(next<Resumed>(kernel).result.error(), ETIMEDOUT);
  kernel.wait(kSelf, terms);
  over = true;
  kernel.wake(kSelf);
  EXPECT_EQ(next<Resumed>(kernel).result, 0);

  ASSERT_TRUE(kernel.sigaction(kSelf, kAlarm, kCatch, nullptr));
  kernel.pause(kSelf);
  EXPECT_TRUE(kernel.post_signal(kSelf, Kernel::Extent::process, {.signal = kAlarm}));
  const Interruption interruption = kernel.hand_over(next<HandlerEntered>(kernel), 0);
  const Interruption::Frame& frame = interruption.frames.at(0);
  EXPECT_EQ(frame.info.signal, kAlarm);
  EXPECT_EQ(interruption.result.value().error(), EINTR);
  kernel.sigreturn(kSelf, frame.saved_mask);
}

// Nothing was measured on AIX, so this asks only what its manual states outright.
TEST(Release010, AixTimers) {
  Kernel kernel({.profile = *find_profile("aix")});
  const Itimer id = kernel.gettimerid(kSelf, Itimer::time_of_day, 0).value();
  std::optional<Itimerspec> setting;
  std::optional<Timespec> resolution;
  std::optional<Timespec> maximum;
  EXPECT_TRUE(kernel.set_interval(kSelf, id, 0, Itimerspec::from({1_s, 0_s}), &setting));
  EXPECT_TRUE(kernel.interval_limits(kSelf, id, 0, &resolution, &maximum));
  kernel.set_timer_device_fault(true);
  EXPECT_EQ(kernel.getinterval(kSelf, id, &setting).error(), EIO);
}

}  // namespace
// NOLINTEND(bugprone-unchecked-optional-access)
