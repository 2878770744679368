#include "kernel/tasks/lifecycle.h"

#include <memory>
#include <utility>

#include "kernel/signals/dequeue.h"
#include "kernel/signals/send.h"
#include "kernel/system.h"

namespace timersim {
namespace {

void notify_parent(ThreadGroup& child, SignalCode news, int status) {
  ThreadGroup* const parent = child.parent;
  if (parent == nullptr) return;
  const bool is_an_end = news == SignalCode::child_exited || news == SignalCode::child_killed;
  if (is_an_end) parent->child_waiters.wake_all();
  const Signal signal = is_an_end && child.exit_signal ? *child.exit_signal : parent->signals.child;
  if (!parent->signals.is_valid(signal)) return;
  const SignalAction action = parent->actions.of(signal);
  if (action.handler == Handler::ignore) return;
  if (!is_an_end && action.has(SignalAction::kNoChildStop)) return;

  Task* thread = child.system.find_task(child.parent_thread);
  if (thread == nullptr || thread->ended) thread = &task_of(parent->threads.front());
  send_kernel_signal(
      {*thread, Destination::Scope::process},
      {.signal = signal, .code = news, .sender = number_of(child.id), .value = status});
}

bool is_waited_for(const ThreadGroup& child) {
  if (child.parent == nullptr) return false;
  if (child.exit_signal) return true;
  const SignalAction action = child.parent->actions.of(child.signals.child);
  return action.handler != Handler::ignore && !action.has(SignalAction::kNoChildWait);
}

// Takes a thread out of its process and of whatever it was doing.
void detach_thread(Task& task) {
  task.system().scheduler.sleep(task);
  task.activity = Idle{};
  task.call.reset();
  task.frames.clear();
  task.interval_timers.clear();
  task.ended = true;
  task.process.remove(task);
}

void report(System& system, const Upcall& end) {
  system.exit_upcalls.push_back(end);
  system.has_exits_to_report = true;
}

void destroy(Task& task) {
  task.cpu_clocks.retire();
  task.system().tasks.erase(Tid{task.id});
}

void finish(Task& task) {
  detach_thread(task);
  report(task.system(), ThreadEnded{task.id});
  if (&task != task.group().leader) destroy(task);
}

void announce_end(ThreadGroup& zombie) {
  if (zombie.exit_status.signal != 0) {
    notify_parent(zombie, SignalCode::child_killed, zombie.exit_status.signal);
  } else {
    notify_parent(zombie, SignalCode::child_exited, zombie.exit_status.code);
  }
  if (!is_waited_for(zombie)) reap(zombie);
}

void give_children_away(ThreadGroup& group) {
  ThreadGroup* heir = group.parent;
  while (heir != nullptr && !heir->is_subreaper) heir = heir->parent;
  for (const auto& [id, child] : std::exchange(group.children, {})) {
    child->parent = heir;
    child->exit_signal.reset();
    if (heir != nullptr) heir->children.emplace(id, child);
    if (child->state == ProcessState::zombie) announce_end(*child);
  }
}

void end_process(ThreadGroup& group) {
  System& system = group.system;
  while (!group.threads.empty()) finish(task_of(group.threads.front()));
  group.state = ProcessState::zombie;
  delete_posix_timers(group, {});
  group.interval_timers.clear();
  group.cpu_limit_timer.reset();
  group.files = {};
  report(system, ProcessEnded{group.id, group.exit_status});
  give_children_away(group);
  announce_end(group);
}

}  // namespace

ThreadGroup& create_process(System& system) {
  const Pid id{system.next_id};
  ThreadGroup& group = *(system.groups[id] = std::make_unique<ThreadGroup>(id, system));
  group.leader = &create_thread(group);
  return group;
}

Task& create_thread(ThreadGroup& group) {
  const Tid id{group.system.next_id++};
  Task& task = *(group.system.tasks[id] = std::make_unique<Task>(id, group));
  group.add(task);
  trace(task, Change::thread_started);
  return task;
}

void stop_process(ThreadGroup& group, Signal cause) {
  group.state = ProcessState::stopped;
  trace(group, {.fact = Fact::stopped, .clause = "signal.stop", .signal = cause});
  // Each thread is interrupted as if by a signal, and stays that way until it is continued.
  for (Thread& thread : group.threads) signal_wake_up(task_of(thread));
  notify_parent(group, SignalCode::child_stopped, cause);
}

void continue_process(ThreadGroup& group) {
  if (group.state != ProcessState::stopped) return;
  group.state = ProcessState::alive;
  trace(group, {.fact = Fact::continued, .clause = "signal.stop"});
  for (Thread& thread : group.threads) signal_wake_up(task_of(thread));
  notify_parent(group, SignalCode::child_continued, group.signals.resume);
}

void end_thread(Task& task) {
  trace(task, Fact::thread_ended);
  if (task.signal_pending) retarget_signals(task, task.process.signals.all - task.blocked);
  finish(task);
}

void end_other_threads(Task& survivor) {
  ThreadGroup& group = survivor.group();
  System& system = group.system;
  while (group.threads.size() > 1) {
    Task& other = task_of(group.next_after(survivor));
    trace(other, Fact::thread_ended);
    &other == group.leader ? detach_thread(other) : finish(other);
  }
  trace(survivor, Change::execs);
  if (&survivor == group.leader) return;

  destroy(*std::exchange(group.leader, &survivor));
  report(system, ThreadEnded{survivor.id});
  std::unique_ptr<Task> owner = std::move(system.tasks.at(survivor.id));
  system.tasks.erase(survivor.id);
  survivor.id = first_thread_of(group.id);
  system.tasks[survivor.id] = std::move(owner);
}

void begin_group_exit(ThreadGroup& group, ExitStatus status) {
  if (group.state >= ProcessState::dying) return;
  group.state = ProcessState::dying;
  group.exit_status = status;
  group.system.exiting.push_back(&group);
  group.system.has_exits_to_report = true;
  if (status.signal != 0) {
    trace(group, {.fact = Fact::killed, .clause = "signal.default", .signal = status.signal});
  } else {
    trace(group, {.fact = Fact::exited, .count = status.code});
  }
}

void finish_group_exits(System& system) {
  for (; !system.exiting.empty(); system.exiting.pop_front()) end_process(*system.exiting.front());
}

void reap(ThreadGroup& group) {
  if (group.parent != nullptr) group.parent->children.erase(group.id);
  destroy(*group.leader);
  group.cpu_clocks.retire();
  group.pending.clear();
  group.system.groups.erase(Pid{group.id});
}

// Threads, timers and queues point at one another, so they are taken apart in the usual order.
System::~System() {
  timeline.cancel_all_timers();
  listener = nullptr;
  for (const auto& [id, group] : groups) begin_group_exit(*group, {});
  finish_group_exits(*this);
}

}  // namespace timersim
