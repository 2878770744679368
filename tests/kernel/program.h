// The simplest program there is: its handlers return at once, and a thread whose call has returned
// goes idle. It keeps a record of what it saw.
#pragma once

#include <gtest/gtest.h>

#include <optional>
#include <ostream>
#include <string_view>
#include <variant>
#include <vector>

#include "kernel/kernel.h"

namespace timersim {

inline void PrintTo(Duration time, std::ostream* out) { *out << time.ns() << "ns"; }

inline constexpr Tid kMain = Kernel::kFirstThread;
inline constexpr Pid kProcess = process_led_by(kMain);
inline constexpr Signal kAlarm = 14;  // On every system.
inline constexpr SignalAction kCatch{.handler = Handler{2}};

using Times = std::vector<Duration>;

inline KernelConfig on(std::string_view profile) { return {.profile = *find_profile(profile)}; }

inline KernelConfig highres_off() {
  KernelConfig config;
  config.profile.highres.value = false;
  return config;
}

inline Itimerspec spec(Duration value, Duration interval = {}) {
  return Itimerspec::from({value, interval});
}

// 0 for success.
template <typename T>
int error_of(const Result<T>& result) {
  return result ? 0 : result.error();
}

// For the calls that only set a test up.
inline void must(const Status& status) { EXPECT_EQ(error_of(status), 0); }

class Program : TraceListener {
 public:
  // Catches the signals of all three interval timers.
  explicit Program(const KernelConfig& config = {}) : kernel(config, this) {
    const SignalTable& table = kernel.signals();
    for (const Signal signal : {table.alarm, table.virtual_alarm, table.profiling_alarm}) {
      must(kernel.sigaction(kMain, signal, kCatch, nullptr));
    }
  }

  Duration now() const { return kernel.now().since_zero(); }

  // Runs until `time`, or until nothing more can happen.
  void run(Duration time = Duration::max()) {
    for (;;) {
      const Upcall next = kernel.run_until(Instant(time));
      if (const auto* entered = std::get_if<HandlerEntered>(&next)) {
        signal_times.push_back(now());
        handled.push_back(*entered);
        kernel.sigreturn(entered->thread);
      } else if (const auto* resumed = std::get_if<Resumed>(&next)) {
        return_times.push_back(now());
        returned.push_back(*resumed);
        kernel.idle(resumed->thread);
      } else if (const auto* pause = std::get_if<Pause>(&next)) {
        ASSERT_NE(*pause, Pause::out_of_steps);
        return;
      }
    }
  }

  // Whether exactly one more signal, or return, comes at `time`, and none a nanosecond sooner.
  testing::AssertionResult signals_at(Duration time) { return grows_at(signal_times, time); }
  testing::AssertionResult returns_at(Duration time) { return grows_at(return_times, time); }

  // A POSIX timer that sends SIGALRM.
  TimerId start_timer(ClockId clock, Itimerspec setting, int flags = 0) {
    std::optional<TimerId> id;
    must(kernel.timer_create(kMain, clock, nullptr, &id));
    must(kernel.timer_settime(kMain, id.value(), flags, setting, nullptr));
    return id.value();
  }
  void start_itimer(Itimer which, Duration value, Duration interval = {}) {
    must(kernel.setitimer(kMain, which, Itimerval::from({value, interval}), nullptr));
  }
  Descriptor start_file(ClockId clock, Itimerspec setting, int flags = 0) {
    const Descriptor file = kernel.timerfd_create(kMain, clock, 0).value();
    must(kernel.timerfd_settime(kMain, file, flags, setting, nullptr));
    return file;
  }

  Duration left(TimerId id) {
    std::optional<Itimerspec> setting;
    must(kernel.timer_gettime(kMain, id, &setting));
    return setting.value().value.duration();
  }
  Duration left(Itimer which) {
    std::optional<Itimerval> setting;
    must(kernel.getitimer(kMain, which, &setting));
    return setting.value().value.duration();
  }
  Duration reading(ClockId clock) {
    std::optional<Timespec> time;
    must(kernel.clock_gettime(kMain, clock, &time));
    return time.value().duration();
  }

  void block(SignalSet set) { must(kernel.sigprocmask(kMain, MaskChange::block, set, nullptr)); }
  // Also lets the handlers run.
  void unblock(SignalSet set) {
    must(kernel.sigprocmask(kMain, MaskChange::unblock, set, nullptr));
    run(now());
  }

  Times signal_times;
  std::vector<HandlerEntered> handled;
  Times return_times;
  std::vector<Resumed> returned;
  std::vector<TraceEvent> trace;
  Kernel kernel;

 private:
  void on_trace(const TraceEvent& event) override { trace.push_back(event); }

  testing::AssertionResult grows_at(const Times& record, Duration time) {
    const size_t before = record.size();
    run(time - 1_ns);
    if (record.size() > before) {
      return testing::AssertionFailure() << "early, at " << record[before].ns() << "ns";
    }
    run(time);
    return testing::AssertionResult(record.size() == before + 1)
           << record.size() - before << " came at that time";
  }
};

}  // namespace timersim
