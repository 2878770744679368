// What every timer promises, on every system, for seeded random settings.
#include <gtest/gtest.h>

#include <random>

#include "tests/kernel/program.h"

namespace timersim {
namespace {

class Property : public testing::Test {
 protected:
  static constexpr int kTrials = 40;

  // From one `unit` to `most`.
  Duration up_to(Duration most, Duration unit = 1_ns) {
    return unit * static_cast<int64_t>(1 + random() % (most / unit));
  }

  std::mt19937_64 random{1};
};

TEST_F(Property, NothingEndsEarlyOrMoreThanThreeTicksLate) {
  for (const Profile& profile : all_profiles()) {
    for (int trial = 0; trial < kTrials; ++trial) {
      SCOPED_TRACE(testing::Message() << profile.name << ", trial " << trial);
      Program p({.profile = profile, .root = true});
      p.run(up_to(50_ms));
      const Duration delay = up_to(50_ms, 1_us);
      const Duration due = p.now() + delay;
      const bool sleeps = trial % 4 == 0;
      switch (trial % 4) {
        case 0: p.kernel.nanosleep(kMain, Timespec::from(delay), nullptr); break;
        case 1: p.start_itimer(Itimer::real, delay); break;
        case 2: p.start_timer(ClockId::monotonic, spec(delay)); break;
        default: p.start_timer(ClockId::realtime, spec(kRealtimeAtStart + due), kAbsoluteTime);
      }
      p.run();
      const Times& ends = sleeps ? p.return_times : p.signal_times;
      ASSERT_EQ(ends.size(), 1U);
      // The one exception: timers that count from the last tick are early by less than a tick.
      const bool can_be_early = profile.name == "linux-2.6.11" && !sleeps;
      EXPECT_GE(ends[0], can_be_early ? due - profile.tick_length() + 1_ns : due);
      EXPECT_LE(ends[0], due + profile.tick_length() * 3);
    }
  }
}

// A real-time signal would queue once for each expiry, if the timer let it.
TEST_F(Property, ATimerHasOneSignalQueuedHoweverItIsSet) {
  for (const Profile& profile : all_profiles()) {
    Program p({.profile = profile});
    const Signal signal = p.kernel.signals().real_time.min;
    must(p.kernel.sigaction(kMain, signal, kCatch, nullptr));
    std::optional<TimerId> id;
    must(p.kernel.timer_create(kMain, ClockId::realtime, SignalEvent{.signal = signal}, &id));
    for (size_t trial = 1; trial <= kTrials; ++trial) {
      p.block({signal});
      for (uint64_t settings = 1 + random() % 4; settings > 0; --settings) {
        const Duration interval = random() % 2 == 0 ? 0_ns : up_to(20_ms);
        must(p.kernel.timer_settime(kMain, id.value(), 0, spec(up_to(20_ms), interval), nullptr));
        p.run(p.now() + 40_ms + up_to(100_ms));
      }
      p.unblock({signal});
      ASSERT_EQ(p.handled.size(), trial) << profile.name;
    }
  }
}

TEST_F(Property, DeliveriesAndOverrunsAddUpToTheExpiries) {
  for (const Profile& profile : all_profiles()) {
    SCOPED_TRACE(profile.name);
    Program p({.profile = profile});
    const Duration tick = profile.tick_length();
    const TimerId id = p.start_timer(ClockId::monotonic, spec(tick * 3, up_to(tick * 5, tick)));
    const Setting setting = p.kernel.snapshot().processes.at(0).timers.at(0).setting;
    for (int trial = 0; trial < kTrials; ++trial) {
      // Short enough to stay under the smallest DELAYTIMER_MAX.
      if (random() % 3 != 0) p.block({kAlarm});
      p.run(p.now() + up_to(tick * 15, tick));
      if (random() % 2 == 0) p.left(id);  // Reading a timer banks its overruns.
      p.run(p.now() + up_to(tick * 15, tick));
      p.unblock({kAlarm});

      int64_t counted = 0;
      for (const HandlerEntered& entry : p.handled) counted += 1 + entry.info.overrun;
      const auto due_by = [&](Duration time) {
        return std::max<int64_t>(0, (time - setting.value) / setting.interval + 1);
      };
      // Where a tick does not notice a deadline that it equals, that one may be still to come.
      ASSERT_GE(counted, due_by(p.now() - (profile.expires_on_equal_tick ? 0_ns : 1_ns)));
      ASSERT_LE(counted, due_by(p.now()));
    }
  }
}

}  // namespace
}  // namespace timersim
