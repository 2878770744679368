// What a caller needs in order to run real code on the model.
#include <memory>

#include "kernel/kernel.h"
#include "kernel/signals/return_to_user.h"
#include "kernel/signals/send.h"
#include "kernel/system.h"
#include "kernel/tasks/timed_wait.h"
#include "kernel/time/clock_lookup.h"

namespace timersim {

Instant Kernel::next_event() const { return system_->to_run_time(system_->timeline.next_expiry()); }

void Kernel::wait(Tid self, const ForeignWait& terms) {
  Task& task = system_->caller(self);
  Clock* const clock = find_clock(task, terms.absolute_on.value_or(ClockId::monotonic)).clock;
  if (clock == nullptr) return task.begin(Returning{fail(kEINVAL)});
  task.block_in(std::make_unique<TimedWait>(task, terms, *clock));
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
      info, task->group());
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
  trace(task.group(), {.fact = Fact::jumped,
                       .clause = "signal.jump",
                       .thread = number_of(self),
                       .signal = task.frames.back().info.signal,
                       .count = 1});
  task.frames.pop_back();
}

Pid Kernel::fork(Tid self, Signal exit_signal) {
  const Pid child = fork(self);
  if (exit_signal != signals().child) system_->groups.at(child)->exit_signal = exit_signal;
  return child;
}

void Kernel::set_subreaper(Tid self, bool adopts) {
  system_->caller(self).group().is_subreaper = adopts;
}

std::optional<Pid> Kernel::parent_of(Pid process) const {
  const auto found = system_->groups.find(process);
  const ThreadGroup* const parent =
      found != system_->groups.end() ? found->second->parent : nullptr;
  return parent != nullptr ? std::optional(parent->id) : std::nullopt;
}

}  // namespace timersim
