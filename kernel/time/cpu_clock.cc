#include "kernel/time/cpu_clock.h"

#include <algorithm>
#include <span>
#include <vector>

#include "kernel/system.h"

namespace timersim {

CpuClock::CpuClock(ThreadGroup& group, Task* task, CpuMeasure measure)
    : Clock(group.system.timeline.armings()),
      system_(group.system),
      group_(&group),
      task_(task),
      measure_(measure) {}

const CpuAccount& CpuClock::account() const { return task_ != nullptr ? task_->cpu : group_->cpu; }

Instant CpuClock::cpu_now() const {
  return is_gone() ? zero() : zero() + account().read(measure_, system_.now());
}

Duration CpuClock::sample() {
  Duration total = reading();
  if (task_ == nullptr && measure_ == CpuMeasure::exact && !timers().empty()) {
    const Instant last_tick = system_.timeline.tick().at_or_before(system_.now());
    for (const auto& [id, task] : group_->running) {
      total -= system_.now() - std::max(last_tick, task->sched.running_since);
    }
  }
  // An exact reading from just before the timer was armed can be ahead of the running total.
  return last_sample_ = std::max(total, last_sample_);
}

void CpuClock::plan_check() {
  Timeline& timeline = system_.timeline;
  if (check_.is_scheduled() && check_.time == timeline.now())
    return;  // This tick is still to come.
  check_.cancel();
  if (is_gone() || timers().empty() || account().rate(CpuMeasure::exact) == 0) return;

  const Duration to_go = timers().first_key().time - now();
  const int rate = account().rate(measure_);
  if (to_go > 0_ns && rate == 0) return;
  const Duration each = to_go > 0_ns ? Duration((to_go.ns() - 1) / rate + 1) : 0_ns;
  // A count of ticks has not moved since the last one.
  const Tick& tick = timeline.tick();
  const Instant from = is_exact(measure_) ? timeline.now() : tick.at_or_before(timeline.now());
  check_.time = std::max(tick.at_or_after(from + each), tick.after(timeline.now()));
  timeline.exact().timers().schedule(check_, {check_.time, timers().first_key().order});
}

// Each running thread has a tick of its own, oldest first, which sees what the earlier ones
// charged.
void CpuClock::check() {
  if (task_ != nullptr) {
    expire_up_to(now(), *task_);
  } else {
    int uncharged = account().rate(measure_);
    for (const auto& [id, task] : group_->running) {
      if (system_.profile.tie_order == TieOrder::by_clock) task->cpu_clocks.check_early();
      uncharged -= task->cpu.rate(measure_);
      expire_up_to(now() - system_.timeline.tick().length() * uncharged, *task);
    }
  }
  plan_check();
}

void CpuClock::check_early() {
  if (!check_.is_scheduled() || check_.time != system_.now()) return;
  check_.cancel();
  check();
}

void CpuClock::expire_up_to(Instant reading, Task& interrupted) {
  // Gathered first, so that a timer that reloads and is still behind waits for the next tick.
  std::vector<Event*> due;
  while (!timers().empty() && timers().first_key().time <= reading) due.push_back(&timers().pop());
  system_.in_kernel = &interrupted;
  for (std::span rest(due); !rest.empty(); rest = rest.subspan(1)) {
    if (system_.choices) system_.choices->choose_first(rest);
    rest.front()->expire();
  }
  system_.in_kernel = nullptr;
}

void CpuClock::retire() {
  check_.cancel();
  group_ = nullptr;
  task_ = nullptr;
}

CpuClock& CpuClockSet::get(ThreadGroup& group, Task* task, CpuMeasure measure) {
  CpuClock*& clock = clocks_[static_cast<int>(measure)];
  if (clock == nullptr) clock = &group.system.cpu_clocks.emplace_back(group, task, measure);
  return *clock;
}

}  // namespace timersim
