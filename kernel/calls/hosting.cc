// What a caller needs in order to run real code on the model.
#include <memory>
#include <utility>

#include "kernel/kernel.h"
#include "kernel/signals/dequeue.h"
#include "kernel/signals/return_to_user.h"
#include "kernel/signals/send.h"
#include "kernel/system.h"
#include "kernel/time/clock_lookup.h"

namespace timersim {
namespace {

class Wait : public BlockingCall {
 public:
  Wait(Task& task, const ForeignWait& terms, Clock& clock)
      : BlockingCall(task), terms_(terms), sleep_timer_(task, clock) {
    if (!terms.timeout) return;
    const Instant deadline = (terms.absolute_on ? clock.zero() : clock.now()) + *terms.timeout;
    overdue_ = deadline <= clock.now();
    if (!overdue_) sleep_timer_.start(clock, deadline + task.system().config.slack);
  }

  Progress attempt() override {
    if (terms_.is_over()) return finish(0);
    if (terms_.mask && !task().saved_mask) {
      task().saved_mask = task().blocked;
      set_signal_mask(task(), *terms_.mask);
    }
    // A signal that the mask lets in is taken even if there is no time to wait.
    if (sleep_timer_.has_expired() || (overdue_ && !task().signal_pending))
      return finish(fail(kETIMEDOUT));
    return std::nullopt;
  }

  Progress interrupt() override {
    return terms_.restart == ForeignWait::Restart::never ? Progress(fail(kEINTR)) : std::nullopt;
  }
  bool is_restartable() const override {
    return terms_.restart == ForeignWait::Restart::with_sa_restart;
  }

 private:
  Result<int64_t> finish(const Result<int64_t>& result) {
    if (const auto mask = std::exchange(task().saved_mask, {})) {
      set_signal_mask(task(), *mask);
    }
    return result;
  }

  ForeignWait terms_;
  SleepTimer sleep_timer_;
  bool overdue_ = false;
};

}  // namespace

Instant Kernel::next_event() const { return system_->timeline.next_expiry(); }

void Kernel::wait(Tid self, const ForeignWait& terms) {
  Task& task = system_->caller(self);
  Clock* const clock = find_clock(task, terms.absolute_on.value_or(ClockId::monotonic)).clock;
  if (clock == nullptr) return task.begin(Returning{fail(kEINVAL)});
  task.block_in(std::make_unique<Wait>(task, terms, *clock));
}

void Kernel::wake(Tid thread) {
  Task& task = system_->caller(thread);
  system_->scheduler.wake(task);
  system_->scheduler.stop_charging(task);
  if (auto* work = std::get_if<Computing>(&task.activity)) work->left = 0_ns;
}

Status Kernel::post_signal(Tid target, Extent extent, const SignalInfo& info) {
  Task* const task = system_->find_task(target);
  if (task == nullptr) return fail(kESRCH);
  if (info.signal == 0) return {};
  if (!signals().is_valid(info.signal)) return fail(kEINVAL);
  return send_signal(
      {*task, extent == Extent::thread ? Destination::Scope::thread : Destination::Scope::process},
      info);
}

// Of the new frames only the first can have interrupted a call. The rest interrupted a handler.
Interruption Kernel::hand_over(const HandlerEntered& entered, size_t known) {
  auto& frames = system_->caller(entered.thread).frames;
  Interruption interruption;
  for (size_t i = known; i < frames.size(); ++i) {
    interruption.frames.push_back({frames[i].info, frames[i].blocked});
    Activity& interrupted = frames[i].activity;
    if (std::holds_alternative<EnteringHandler>(interrupted)) continue;
    if (const auto* returning = std::get_if<Returning>(&interrupted)) {
      interruption.result = returning->result;
    }
    interrupted = Returning{};
    frames[i].call.reset();
  }
  return interruption;
}

void Kernel::sigreturn(Tid self, SignalSet mask) {
  Task& task = system_->caller(self);
  task.frames.back().blocked = mask & signals().blockable;
  restore_frame(task);
}

void Kernel::abandon_handler(Tid self) {
  Task& task = system_->caller(self);
  task.frames.back().activity = Returning{};
  task.frames.back().call.reset();
  sigreturn(self, task.blocked);
}

bool Kernel::is_readable(Tid self, Descriptor file) const {
  const auto timer = system_->caller(self).group().files.find(file).value_or(nullptr);
  return timer && timer->is_readable();
}

// The exact total is split as the ticks were.
CpuUsage Kernel::cpu_usage(Tid owner, Extent extent) const {
  const Task& task = system_->caller(owner);
  const CpuAccount& account = extent == Extent::thread ? task.cpu : task.process.cpu;
  const Duration total = account.read(CpuMeasure::exact, now());
  const int64_t all = account.read(CpuMeasure::all_ticks, now()).ns();
  const int64_t user = account.read(CpuMeasure::user_ticks, now()).ns();
  if (all == 0) return {.user = total};
  const Duration share(static_cast<int64_t>(static_cast<__int128>(total.ns()) * user / all));
  return {share, total - share};
}

}  // namespace timersim
