// A timerfd, and the table of descriptors through which processes share it.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>

#include "kernel/tasks/blocking_call.h"
#include "kernel/timers/id_pool.h"
#include "kernel/timers/timer.h"
#include "kernel/types.h"

namespace timersim {

// Like a POSIX timer, a periodic one rests from its expiry until someone looks at it.
class Timerfd final : public Timer {
 public:
  Timerfd(System& system, Clock& clock, TimerRef name, bool blocking);
  ~Timerfd() override;

  TimerRef name() const override { return name_; }
  Clock& own_clock() const { return own_clock_; }
  bool is_blocking() const { return blocking_; }
  bool is_readable() const { return expiries_ > 0; }
  WaitQueue& readers() { return readers_; }

  Setting get();
  // Gives the old setting. With ECANCELED, which reports an unread step of the clock, the new one
  // is in force all the same.
  Result<Setting> set(Task& caller, int flags, Setting setting);
  // Gives the expiries since the last read or set. It must be readable.
  Result<int64_t> read();

  // Call on each of System::cancellable_files when the real-time clock is set.
  void on_clock_set();
  TimerState state() const;

 private:
  System& system() const override { return system_; }
  void expire() override;
  void rearm();
  bool take_cancellation();

  System& system_;
  const TimerRef name_;
  Clock& own_clock_;
  const uint64_t age_;  // Orders files, oldest first.
  const bool blocking_;
  int64_t expiries_ = 0;
  bool resting_ = false;
  bool cancelled_ = false;
  WaitQueue readers_;
};

class FileTable {
 public:
  struct Entry {
    std::shared_ptr<Timerfd> timer;  // Null for /dev/null.
    bool close_on_exec = false;
  };

  // The lowest descriptor that is not open, which the caller must then install.
  Descriptor reserve() { return Descriptor{numbers_.take()}; }
  void install(Descriptor file, Entry entry) { entries_[file] = std::move(entry); }

  // EBADF if it is not open.
  Result<std::shared_ptr<Timerfd>> find(Descriptor file) const;
  Status close(Descriptor file);
  void close_for_exec();
  void describe(std::vector<TimerState>& states) const;

 private:
  std::map<Descriptor, Entry> entries_;
  IdPool numbers_{0};
};

}  // namespace timersim
