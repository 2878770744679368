// setrlimit, getrlimit, getrusage, sysconf and prctl.
#include "kernel/kernel.h"
#include "kernel/system.h"

namespace timersim {
namespace {

// Null for a resource that the model does not have.
ResourceLimit* find_limit(ThreadGroup& group, Resource resource) {
  switch (resource) {
    case Resource::cpu_seconds: return &group.cpu_limit;
    case Resource::pending_signals: return &group.pending_limit;
  }
  return nullptr;
}

Result<int64_t> restore_timer_ids(ThreadGroup& group, int64_t mode) {
  constexpr int64_t kAsk = 2;
  if (mode == kAsk) return group.chooses_timer_ids ? 1 : 0;
  if (mode != 0 && mode != 1) return fail(kEINVAL);
  group.chooses_timer_ids = mode == 1;
  return 0;
}

}  // namespace

Status Kernel::setrlimit(Tid self, Resource resource, uint64_t limit) {
  const ResourceLimit* const old = find_limit(system_->caller(self).group(), resource);
  return old != nullptr ? setrlimit(self, resource, ResourceLimit{limit, old->hard})
                        : fail(kEINVAL);
}

Status Kernel::setrlimit(Tid self, Resource resource, In<ResourceLimit> limit) {
  if (!limit.is_readable()) return fail(kEFAULT);
  ThreadGroup& group = system_->caller(self).group();
  ResourceLimit* const stored = find_limit(group, resource);
  if (stored == nullptr || limit->soft > limit->hard) return fail(kEINVAL);
  if (limit->hard > stored->hard && !system_->config.root) return fail(kEPERM);
  *stored = *limit;
  if (resource == Resource::cpu_seconds) set_cpu_limit(group, *limit);
  return {};
}

Status Kernel::getrlimit(Tid self, Resource resource, Out<ResourceLimit> limit) {
  const ResourceLimit* const stored = find_limit(system_->caller(self).group(), resource);
  return stored != nullptr ? limit.write(*stored) : fail(kEINVAL);
}

Status Kernel::getrusage(Tid self, UsageOf who, Out<CpuUsage> usage) {
  Task& task = system_->caller(self);
  CpuUsage used;
  if (who == UsageOf::self) {
    used = task.process.cpu.usage(system_->now());
  } else if (who == UsageOf::children) {
    used = task.group().children_usage;
  } else if (who == UsageOf::thread && system_->profile.thread_rusage) {
    used = task.cpu.usage(system_->now());
  } else {
    return fail(kEINVAL);
  }
  return usage.write({used.user.rounded_down(1_us), used.system.rounded_down(1_us)});
}

CpuUsage Kernel::cpu_usage(Tid owner, Extent extent) const {
  Task& task = system_->caller(owner);
  return (extent == Extent::thread ? task.cpu : task.process.cpu).usage(system_->now());
}

Result<int64_t> Kernel::sysconf(SystemLimit name) const {
  switch (name) {
    case SystemLimit::overrun_max: return system_->profile.overrun_max.value;
    case SystemLimit::timer_max: return system_->profile.timer_max.value;
  }
  return fail(kEINVAL);
}

Result<int64_t> Kernel::prctl(Tid self, PrctlOption option, int64_t value) {
  Task& task = system_->caller(self);
  const Profile& profile = system_->profile;
  if (option == PrctlOption::set_timer_slack && profile.timer_slack) {
    task.timer_slack = value > 0 ? Duration(value) : task.default_timer_slack;
    return 0;
  }
  if (option == PrctlOption::get_timer_slack && profile.timer_slack) return task.timer_slack.ns();
  if (option == PrctlOption::restore_timer_ids && profile.timer_ids_can_be_chosen) {
    return restore_timer_ids(task.group(), value);
  }
  return fail(kEINVAL);
}

}  // namespace timersim
