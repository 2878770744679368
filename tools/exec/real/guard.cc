#include "tools/exec/real/guard.h"

#include <linux/capability.h>
#include <seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <memory>

#include "tools/exec/real/routes.h"

namespace timersim::exec {
namespace {

constexpr int kTrapped[] = {
    SYS_clock_settime, SYS_settimeofday,  SYS_adjtimex,  SYS_clock_adjtime,
    SYS_pause,         SYS_rt_sigsuspend, SYS_nanosleep, SYS_clock_nanosleep,
};

int drop_right_to_set_clock() {
  // This needs a privilege of its own. Without it, no_new_privs keeps execve from undoing the rest.
  prctl(PR_CAPBSET_DROP, CAP_SYS_TIME, 0, 0, 0);
  __user_cap_header_struct header = {.version = _LINUX_CAPABILITY_VERSION_3};
  __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3] = {};
  if (syscall(SYS_capget, &header, sets) != 0) return errno;
  __user_cap_data_struct& set = sets[CAP_TO_INDEX(CAP_SYS_TIME)];
  for (__u32* bits : {&set.effective, &set.permitted, &set.inheritable}) {
    *bits &= ~CAP_TO_MASK(CAP_SYS_TIME);
  }
  const bool dropped =
      syscall(SYS_capset, &header, sets) == 0 && prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0;
  return dropped ? 0 : errno;
}

int load_filter() {
  const std::unique_ptr<void, void (*)(void*)> filter(seccomp_init(SCMP_ACT_TRACE(0)),
                                                      seccomp_release);
  if (!filter) return ENOSYS;
  // To a filter for x86-64 alone, x32 is a foreign architecture just as i386 is.
  int status = seccomp_attr_set(filter.get(), SCMP_FLTATR_ACT_BADARCH, SCMP_ACT_TRAP);
  for (const int call : kTrapped) {
    if (status == 0) status = seccomp_rule_add(filter.get(), SCMP_ACT_TRAP, call, 0);
  }
  for (const int call : calls_on(Route::untraced)) {
    if (status == 0) status = seccomp_rule_add(filter.get(), SCMP_ACT_ALLOW, call, 0);
  }
  for (const UntracedForm& form : untraced_forms()) {
    const scmp_arg_cmp test = {form.argument, SCMP_CMP_MASKED_EQ, form.mask, form.value};
    if (status != 0) break;
    status = seccomp_rule_add_array(filter.get(), SCMP_ACT_ALLOW, form.number, 1, &test);
  }
  return -(status == 0 ? seccomp_load(filter.get()) : status);
}

}  // namespace

bool is_trapped(int number) { return std::ranges::count(kTrapped, number) != 0; }

int confine_this_process() {
  const int error = drop_right_to_set_clock();
  return error != 0 ? error : load_filter();
}

}  // namespace timersim::exec
