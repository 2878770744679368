#include "kernel/timers/cpu_limit.h"

#include <algorithm>
#include <memory>

#include "kernel/signals/send.h"
#include "kernel/system.h"

namespace timersim {
namespace {

Duration limit_as_time(uint64_t seconds) {
  return 1_s * static_cast<int64_t>(std::min<uint64_t>(seconds, INT64_MAX));
}

}  // namespace

CpuLimitTimer::CpuLimitTimer(ThreadGroup& group)
    : KernelTimer(group.cpu_clocks.get(group, nullptr, CpuMeasure::all_ticks)), group_(group) {
  wait_for(group.cpu_limit.soft);
}

void CpuLimitTimer::wait_for(uint64_t seconds) {
  const Duration limit = limit_as_time(seconds);
  if (limit != Duration::max()) start(clock(), clock().zero() + limit);
}

void CpuLimitTimer::expire() {
  ResourceLimit& limit = group_.cpu_limit;
  const bool is_hard = clock().reading() >= limit_as_time(limit.hard);
  const Signal signal = is_hard ? group_.signals.kill : group_.signals.cpu_limit;
  trace(group_, {.fact = Fact::cpu_limit_reached,
                 .clause = is_hard ? Clause("limit.cpu-hard") : Clause("limit.cpu-soft"),
                 .signal = signal,
                 .value = limit_as_time(is_hard ? limit.hard : limit.soft)});
  send_kernel_signal(to_running_thread(group_), {.signal = signal, .code = SignalCode::kernel});
  if (!is_hard) wait_for(group_.system.profile.cpu_limit_repeats ? ++limit.soft : limit.hard);
}

void set_cpu_limit(ThreadGroup& group, ResourceLimit limit) {
  group.cpu_limit = limit;
  const bool is_finite = limit.soft != ResourceLimit::kInfinity;
  group.cpu_limit_timer = is_finite ? std::make_unique<CpuLimitTimer>(group) : nullptr;
}

}  // namespace timersim
