#include "kernel/signals/return_to_user.h"

#include <utility>

#include "kernel/signals/dequeue.h"
#include "kernel/system.h"
#include "kernel/tasks/lifecycle.h"

namespace timersim {
namespace {

using Stage = Calling::Stage;

// About as many signal frames as fill a thread's 8 MiB stack.
constexpr size_t kMaxFrames = 4096;

// Null unless the thread is in a blocking call that is at this stage.
Calling* call_at(Task& task, Stage stage) {
  if (!std::holds_alternative<Calling>(task.activity)) [[likely]]
    return nullptr;
  auto& calling = std::get<Calling>(task.activity);
  return calling.stage == stage ? &calling : nullptr;
}

void finish_call(Task& task, const Result<int64_t>& result) {
  task.activity = Returning{result};
  task.call.reset();
}

// Finishes or interrupts the call under way, if there is one. False if it sleeps on.
bool advance_call(Task& task) {
  Calling* const calling = call_at(task, Stage::under_way);
  if (calling == nullptr) return true;
  Progress result = task.call->attempt();
  if (!result) {
    if (!task.signal_pending) return false;
    calling->stage = Stage::interrupted;
    result = task.call->interrupt();
  }
  if (result) finish_call(task, *result);
  return true;
}

// A handler is about to run, so the call that its signal interrupted must restart or fail.
void restart_or_fail_call(Task& task, Signal signal, const SignalAction& action) {
  Calling* const calling = call_at(task, Stage::interrupted);
  if (calling == nullptr) return;
  if (task.call->restarts_after(action)) {
    calling->stage = Stage::restarting;
  } else {
    trace(task, Fact::interrupted, "signal.interrupt", signal);
    finish_call(task, fail(kEINTR));
  }
}

// Only prepares the handler. The next signal may stack another on top, which then runs first.
void setup_frame(Task& task, const SignalInfo& info, const SignalAction& action) {
  ThreadGroup& group = task.group();
  if (task.frames.size() == kMaxFrames) {
    return begin_group_exit(group, {.signal = group.signals.segmentation_fault});
  }
  restart_or_fail_call(task, info.signal, action);
  task.frames.emplace_back(task, action.handler, info);
  task.saved_mask.reset();
  task.activity.emplace<EnteringHandler>();

  SignalSet blocked = task.blocked | action.mask;
  if (!action.has(SignalAction::kNoDefer)) blocked.add(info.signal);
  set_signal_mask(task, blocked);
  if (action.has(SignalAction::kResetHandler)) {
    group.actions.set(info.signal, {Handler::by_default, action.flags, action.mask});
    trace_actions(group);
  }
}

void handle_signal(Task& task, const SignalInfo& info) {
  ThreadGroup& group = task.group();
  const SignalAction& action = group.actions.of(info.signal);
  if (action.handler > Handler::ignore) {
    setup_frame(task, info, action);
  } else if (group.ignores(info.signal)) {
    trace_taken(task, info, Fact::dropped, "signal.ignored");
  } else if (group.signals.stopping.contains(info.signal)) {
    stop_process(group, info.signal);
  } else {
    begin_group_exit(group, {.signal = info.signal});
  }
}

// Acts on every signal that the thread can take. False if its process is now stopped or exiting.
bool handle_pending_signals(Task& task) {
  while (task.process.state == ProcessState::alive) {
    if (!task.signal_pending) return true;
    if (SignalInfo info; dequeue_signal(task, ~task.blocked, info)) handle_signal(task, info);
    if (task.signal_pending) continue;

    // If these are still here, no handler has run: a frame would have taken them.
    if (Calling* calling = call_at(task, Stage::interrupted)) calling->stage = Stage::restarting;
    restore_saved_mask(task);
  }
  return false;
}

}  // namespace

SignalFrame::SignalFrame(Task& task, Handler its_handler, const SignalInfo& its_info)
    : handler(its_handler),
      info(its_info),
      activity(task.activity),
      call(std::move(task.call)),
      blocked(task.saved_mask ? *task.saved_mask : task.blocked) {}

UserEntry return_to_user(Task& task) {
  Scheduler& scheduler = task.system().scheduler;
  if (!advance_call(task) || !handle_pending_signals(task)) {
    scheduler.sleep(task);
  } else if (std::holds_alternative<EnteringHandler>(task.activity)) [[likely]] {
    return UserEntry::handler;
  } else if (std::holds_alternative<Returning>(task.activity)) {
    return UserEntry::own_code;
  } else if (auto* calling = std::get_if<Calling>(&task.activity)) {
    trace(task, Fact::restarted, "signal.interrupt");
    calling->stage = Stage::under_way;
  } else if (const auto* work = std::get_if<Computing>(&task.activity); work && work->left > 0_ns) {
    scheduler.compute(task);
  } else if (work != nullptr || std::exchange(task.roused, false)) {
    task.activity = Returning{};
    return UserEntry::own_code;
  } else {
    scheduler.idle(task);
  }
  return UserEntry::none;
}

Resumed resume(Task& task) {
  return {task.id, std::exchange(std::get<Returning>(task.activity).result, 0)};
}

HandlerEntered enter_handler(Task& task) {
  const SignalFrame& frame = task.frames.back();
  trace_taken(task, frame.info, Fact::delivered, "signal.handler");
  task.activity.emplace<Returning>();
  return {task.id, task.process.id, frame.handler, frame.info};
}

void restore_frame(Task& task) {
  SignalFrame& frame = task.frames.back();
  trace(task, Fact::handler_returned, "signal.handler", frame.info.signal);
  set_signal_mask(task, frame.blocked);
  task.activity = frame.activity;
  task.call = std::move(frame.call);
  task.frames.pop_back();
  const bool has_nothing_to_do =
      std::holds_alternative<Idle>(task.activity) && !task.signal_pending && !task.roused;
  if (has_nothing_to_do) [[likely]]
    return task.system().scheduler.idle(task);
  task.system().scheduler.wake(task);
}

}  // namespace timersim
