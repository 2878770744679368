// Closing and copying descriptors, so that the tracer knows what each one stands for.
#include <fcntl.h>
#include <sched.h>
#include <sys/syscall.h>

#include "tools/exec/calls/services.h"
#include "tools/exec/real_call.h"
#include "tools/exec/stand_in.h"

namespace timersim::exec {
namespace {

Reply close_file(Call& call) {
  replace_descriptor(call, call.argument<int>(0), nullptr);
  call.world.stirred = true;
  return make_quick_call(call);
}

Reply close_files(Call& call) {
  constexpr unsigned kUnshare = 2;  // CLOSE_RANGE_UNSHARE
  const Return result = call.perform();
  if (result && (call.argument(2) & kUnshare) != 0) {
    call.thread.files = std::make_shared<OpenFiles>();
  }
  forget_closed_descriptors(call);
  call.world.stirred = true;
  return result;
}

Reply duplicate(Call& call) {
  const Return copy = call.perform();
  if (copy) replace_descriptor(call, static_cast<int>(*copy), stand_in_of(call));
  call.effort = Effort::work;
  call.world.stirred = true;
  return copy;
}

Reply control_descriptor(Call& call) {
  const int command = call.argument<int>(1);
  return command == F_DUPFD || command == F_DUPFD_CLOEXEC ? duplicate(call) : make_real_call(call);
}

Reply unshare_resources(Call& call) {
  constexpr uint64_t kNewTime = 0x80;  // CLONE_NEWTIME
  const uint64_t flags = call.argument(0);
  if ((flags & (kNewTime | CLONE_NEWPID)) != 0) {
    return call.refuse("unshare with CLONE_NEWTIME or CLONE_NEWPID", EINVAL);
  }
  const Return result = call.perform();
  if (result && (flags & CLONE_FILES) != 0) call.thread.files = std::make_shared<OpenFiles>();
  return result;
}

Reply watch_file(Call& call) {
  call.world.habits.watches_files = true;
  return make_real_call(call);
}

}  // namespace

Services descriptor_services() {
  return {
      {SYS_close, close_file},
      {SYS_close_range, close_files},
      {SYS_dup, duplicate},
      {SYS_dup2, duplicate},
      {SYS_dup3, duplicate},
      {SYS_fcntl, control_descriptor},
      {SYS_unshare, unshare_resources},
      {SYS_inotify_add_watch, watch_file},
      {SYS_fanotify_mark, watch_file},
  };
}

}  // namespace timersim::exec
