#include "tools/machines/model/c_library.h"

#include <algorithm>
#include <tuple>

#include "kernel/errors.h"

namespace timersim {

Status CLibrary::timer_create(Tid self, ClockId clock, In<SignalEvent> event, In<Handler> function,
                              Out<TimerId> id) {
  if (!event.is_readable() || event->notify != Notify::thread) {
    return kernel_.timer_create(self, clock, event, id);
  }
  Helper& helper = helper_for(self);
  const SignalEvent to_helper{Notify::thread_id, kernel_.signals().real_time.library, event->value,
                              helper.thread};
  const In<TimerId> wanted = id.contents();
  std::optional<TimerId> made = wanted.is_readable() ? *wanted : TimerId{0};
  const Status status = kernel_.timer_create(self, clock, to_helper, &made);
  if (!status) return status;
  const Status written = id.write(*made);
  if (!written) return kernel_.timer_delete(self, *made).and_then([&] { return written; });
  helper.functions[*made] = *function;
  return {};
}

Status CLibrary::timer_delete(Tid self, TimerId id) {
  const auto helper = helpers_.find(kernel_.process_of(self));
  if (helper != helpers_.end()) helper->second.functions.erase(id);
  return kernel_.timer_delete(self, id);
}

// The C library takes any system call's result from -4095 to -1 for an error number.
Result<int> CLibrary::timer_getoverrun(Tid self, TimerId id) {
  constexpr int kHighestErrno = 4095;
  const Result<int> count = kernel_.timer_getoverrun(self, id);
  return count && *count < 0 && *count >= -kHighestErrno ? fail(-*count) : count;
}

Status CLibrary::raise(Tid self, Signal signal) {
  const SignalTable::RealTime& real_time = kernel_.signals().real_time;
  if (signal >= real_time.first_queued && signal < real_time.min) return fail(kEINVAL);
  return kernel_.tgkill(self, self, signal);
}

void CLibrary::exec(Tid self) { helpers_.erase(process_led_by(kernel_.exec(self))); }

int64_t CLibrary::seconds_not_slept(Timespec left) const {
  return left.seconds + (profile_.sleep_rounds_up && left.fraction > 0 ? 1 : 0);
}

In<Timespec> CLibrary::select_timeout(In<Timeval> timeout) {
  if (!timeout.is_readable()) return timeout.is_null() ? In<Timespec>(nullptr) : kBadPointer;
  if (timeout->seconds < 0 || timeout->fraction < 0) return Timespec{-1, 0};
  const int64_t carried =
      std::min(timeout->fraction / Timeval::kPerSecond, INT64_MAX - timeout->seconds);
  return Timespec{timeout->seconds + carried,
                  timeout->fraction % Timeval::kPerSecond * Timeval::kUnit.ns()};
}

bool CLibrary::is_helper(Tid thread, Pid process) const {
  const auto helper = helpers_.find(process);
  return helper != helpers_.end() && helper->second.thread == thread;
}

std::optional<CLibrary::Callback> CLibrary::run_helper(Pid process, bool took_signal) {
  Helper& helper = helpers_.at(process);
  std::optional<Callback> callback;
  if (took_signal && helper.taken && helper.taken->code == SignalCode::timer) {
    const auto function = helper.functions.find(TimerId{helper.taken->timer});
    if (function != helper.functions.end()) {
      callback = {kernel_.create_thread(helper.thread), function->second, *helper.taken};
      // The function runs with every signal blocked but the C library's own.
      const SignalTable::RealTime& real_time = kernel_.signals().real_time;
      SignalSet own = {real_time.library};
      for (Signal signal = real_time.first_queued; signal < real_time.min; ++signal)
        own.add(signal);
      std::ignore = kernel_.sigprocmask(callback->thread, MaskChange::unblock, own, nullptr);
      kernel_.rouse(callback->thread);
    }
  }
  wait(helper);
  return callback;
}

CLibrary::Helper& CLibrary::helper_for(Tid self) {
  const auto [entry, is_new] = helpers_.try_emplace(kernel_.process_of(self));
  Helper& helper = entry->second;
  if (is_new) {
    helper.thread = kernel_.create_thread(self);
    std::ignore =
        kernel_.sigprocmask(helper.thread, MaskChange::set, kernel_.signals().all, nullptr);
    wait(helper);
  }
  return helper;
}

void CLibrary::wait(Helper& helper) {
  kernel_.sigtimedwait(helper.thread, SignalSet{kernel_.signals().real_time.library}, nullptr,
                       &helper.taken);
}

}  // namespace timersim
