// Resource limits. That on CPU time is the model's alone, and that on queued signals is both
// kernels'.
#include <sys/resource.h>
#include <sys/syscall.h>

#include <tuple>

#include "tools/exec/calls/services.h"
#include "tools/exec/real_call.h"

namespace timersim::exec {
namespace {

// `old_index` is the argument that gets the old limit, if there is one.
Reply exchange_limit(Call& call, Tid owner, int resource, const In<ResourceLimit>& limit,
                     std::optional<size_t> old_index) {
  Kernel& kernel = call.kernel;
  if (resource == RLIMIT_RTTIME && limit.is_readable() && limit->soft != RLIM_INFINITY) {
    return call.refuse(name_of(call.made) + " with RLIMIT_RTTIME", EINVAL);
  }
  if (!kernel.is_alive(owner)) return call.perform();
  if (resource == RLIMIT_CPU) {
    std::optional<ResourceLimit> old;
    std::ignore = kernel.getrlimit(owner, Resource::cpu_seconds, &old);
    if (!limit.is_null()) {
      const Status status = kernel.setrlimit(owner, Resource::cpu_seconds, limit);
      if (!status) return from_status(status);
    }
    return !old_index || call.put(*old_index, *old) ? Return(0) : fail(EFAULT);
  }
  if (resource != RLIMIT_SIGPENDING || !limit.is_readable()) return make_quick_call(call);
  const Return result = call.perform();
  if (result) std::ignore = kernel.setrlimit(owner, Resource::pending_signals, limit->soft);
  return result;
}

Reply get_limit(Call& call) {
  if (call.argument(1) == 0) return call.perform();
  return exchange_limit(call, call.self, call.argument<int>(0), nullptr, 1);
}

Reply set_limit(Call& call) {
  if (call.argument(1) == 0) return call.perform();
  return exchange_limit(call, call.self, call.argument<int>(0), call.in<ResourceLimit>(1), {});
}

Reply exchange_limit_of_process(Call& call) {
  const auto process = call.argument<pid_t>(0);
  return exchange_limit(call, process == 0 ? call.self : call.world.model_id(process),
                        call.argument<int>(1), call.in<ResourceLimit>(2), 3);
}

}  // namespace

Services limit_services() {
  return {
      {SYS_getrlimit, get_limit},
      {SYS_setrlimit, set_limit},
      {SYS_prlimit64, exchange_limit_of_process},
  };
}

}  // namespace timersim::exec
