#include "kernel/signals/user_return.h"

#include <utility>

#include "kernel/signals/signal_queueing.h"
#include "kernel/system.h"
#include "kernel/tasks/lifecycle.h"

namespace timersim {
namespace {

using Stage = Calling::Stage;

// About as many signal frames as fill a thread's 8 MiB stack.
constexpr size_t kMaxFrames = 4096;

Calling* call_at(Task& task, Stage stage) {
  auto* const calling = std::get_if<Calling>(&task.activity);
  return calling != nullptr && calling->stage == stage ? calling : nullptr;
}

void finish_call(Task& task, const Result<int64_t>& result) {
  task.activity = Returning{result};
  task.call.reset();
}

// Finishes or interrupts the call under way, if there is one. False if it sleeps on.
bool advance_call(Task& task) {
  Calling* const calling = call_at(task, Stage::under_way);
  if (calling == nullptr) [[likely]]
    return true;
  Progress result = task.call->attempt();
  if (!result) {
    if (!task.notified) return false;
    calling->stage = Stage::interrupted;
    result = task.call->interrupt();
  }
  if (result) finish_call(task, *result);
  return true;
}

// Only prepares the handler. The next signal may stack another on top, which then runs first.
void push_handler(Task& task, const SignalInfo& info, const SignalAction& action) {
  TaskGroup& group = task.group();
  const Signal signal = info.signal;
  if (task.frames.size() == kMaxFrames) {
    doom(group, {.signal = group.signals.segmentation_fault});
    return;
  }
  if (Calling* calling = call_at(task, Stage::interrupted)) [[unlikely]] {
    if (task.call->is_restartable() && action.has(SignalAction::kRestart)) {
      calling->stage = Stage::restarting;
    } else {
      group.system.trace(
          task, {.fact = Fact::interrupted, .clause = "signal.interrupt", .signal = signal});
      finish_call(task, fail(kEINTR));
    }
  }
  SignalFrame& frame = task.frames.push();
  frame.handler = action.handler;
  frame.info = info;
  frame.activity = task.activity;
  frame.call.swap(task.call);
  frame.blocked = task.blocked;
  if (task.blocked_before_suspend) [[unlikely]]
    frame.blocked = *std::exchange(task.blocked_before_suspend, {});
  task.activity.emplace<EnteringHandler>();

  SignalSet blocked = task.blocked | action.mask;
  if (!action.has(SignalAction::kNoDefer)) [[likely]]
    blocked.add(signal);
  set_valid_signal_mask(task, blocked);
  if (action.has(SignalAction::kResetHandler)) [[unlikely]] {
    group.actions.set(signal, {Handler::by_default, action.flags, action.mask});
    note_actions(group);
  }
}

void act_on(Task& task, const SignalInfo& info) {
  TaskGroup& group = task.group();
  const SignalAction& action = group.actions.of(info.signal);
  if (action.handler > Handler::ignore) [[likely]] {
    push_handler(task, info, action);
  } else if (group.ignores(info.signal)) {
    group.system.trace(task, {.fact = Fact::dropped,
                              .clause = "signal.ignored",
                              .timer = timer_behind(group, info),
                              .signal = info.signal});
  } else if (group.signals.stopping.contains(info.signal)) {
    stop_process(group, info.signal);
  } else {
    doom(group, {.signal = info.signal});
  }
}

// Acts on every signal that the thread can take. False if its process is now stopped or dying.
bool act_on_signals(Task& task) {
  while (task.process.state == ProcessState::alive) {
    if (!task.notified) return true;
    if (SignalInfo info; take_signal(task, ~task.blocked, info)) act_on(task, info);
    if (task.notified) continue;

    // No handler has run, or the call would have moved into its frame.
    if (Calling* calling = call_at(task, Stage::interrupted)) [[unlikely]]
      calling->stage = Stage::restarting;
    if (task.blocked_before_suspend) [[unlikely]]
      set_signal_mask(task, *std::exchange(task.blocked_before_suspend, {}));
  }
  return false;
}

}  // namespace

Comeback attend(Task& task) {
  Scheduler& scheduler = task.system().scheduler;
  if (!advance_call(task) || !act_on_signals(task)) {
    scheduler.sleep(task);
  } else if (std::holds_alternative<EnteringHandler>(task.activity)) [[likely]] {
    return Comeback::to_handler;
  } else if (std::holds_alternative<Returning>(task.activity)) {
    return Comeback::to_its_code;
  } else if (auto* calling = std::get_if<Calling>(&task.activity)) {
    task.system().trace(task, {.fact = Fact::restarted, .clause = "signal.interrupt"});
    calling->stage = Stage::under_way;
  } else if (const auto* work = std::get_if<Computing>(&task.activity); work && work->left > 0_ns) {
    scheduler.compute(task);
  } else if (work != nullptr || std::exchange(task.roused, false)) {
    task.activity = Returning{};
    return Comeback::to_its_code;
  } else {
    scheduler.idle(task);
  }
  return Comeback::not_yet;
}

Resumed resume(Task& task) {
  return {task.id, std::exchange(std::get<Returning>(task.activity).result, 0)};
}

HandlerEntered enter_handler(Task& task) {
  const SignalFrame& frame = task.frames.top();
  const SignalInfo& info = frame.info;
  if (task.system().is_traced()) {
    task.system().trace(task, {.fact = Fact::delivered,
                               .clause = "signal.handler",
                               .timer = timer_behind(task.group(), info),
                               .signal = info.signal,
                               .count = info.overrun});
  }
  task.activity.emplace<Returning>();
  return {task.id, task.process.id, frame.handler, info};
}

void leave_handler(Task& task) {
  SignalFrame& frame = task.frames.top();
  System& system = task.system();
  if (system.is_traced()) {
    system.trace(
        task,
        {.fact = Fact::handler_returned, .clause = "signal.handler", .signal = frame.info.signal});
  }
  set_valid_signal_mask(task, frame.blocked);
  task.activity = frame.activity;
  task.call = std::move(frame.call);
  task.frames.pop();
  const bool has_nothing_to_do =
      std::holds_alternative<Idle>(task.activity) && !task.notified && !task.roused;
  if (has_nothing_to_do) [[likely]]
    return system.scheduler.idle(task);
  system.scheduler.wake(task);
}

}  // namespace timersim
