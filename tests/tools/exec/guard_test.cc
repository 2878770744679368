// The guard alone, without the supervisor. Whatever tries to set a clock has first given up the
// privilege to, and passes only null pointers.
#include "tools/exec/real/guard.h"

#include <gtest/gtest.h>
#include <sys/prctl.h>
#include <sys/ptrace.h>
#include <sys/resource.h>
#include <sys/user.h>
#include <sys/wait.h>

#include <csignal>

#include "tests/tools/exec/programs/privileges.h"

namespace timersim::exec {
namespace {

enum class Tracer : uint8_t { gone, lets_everything_through };

long call_natively(long number) { return syscall(number, 0, 0); }
long call_as_x32(long number) { return syscall(number | __X32_SYSCALL_BIT, 0, 0); }
long call_as_i386(long number) {
  asm volatile("int $0x80" : "+a"(number) : "b"(0), "c"(0) : "memory", "r8", "r9", "r10", "r11");
  return number;
}

// Gives the signal that ends a confined child: SIGILL if `body` returns true.
template <typename Body>
int fate_of(Tracer tracer, bool gives_up_privileges, Body body) {
  const pid_t child = fork();
  if (child == 0) {
    const rlimit no_core = {};
    setrlimit(RLIMIT_CORE, &no_core);
    signal(SIGSEGV, SIG_DFL);
    if (gives_up_privileges && !became_unable_to_set_clock()) _exit(1);
    if (ptrace(PTRACE_TRACEME, 0, nullptr, nullptr) != 0 || raise(SIGSTOP) != 0) _exit(2);
    if (confine_this_process() != 0) _exit(3);
    syscall(SYS_getppid);  // The tracer's cue to go.
    if (body()) asm volatile("ud2");
    asm volatile("int3");
  }
  int status = 0;
  waitpid(child, &status, 0);
  ptrace(PTRACE_SETOPTIONS, child, nullptr, PTRACE_O_TRACESECCOMP);
  do {
    user_regs_struct registers = {};
    ptrace(PTRACE_GETREGS, child, nullptr, &registers);
    const bool leaves = tracer == Tracer::gone && registers.orig_rax == SYS_getppid;
    const bool is_own = status >> 16 != 0 || WSTOPSIG(status) == SIGSTOP;
    ptrace(leaves ? PTRACE_DETACH : PTRACE_CONT, child, nullptr, is_own ? 0L : WSTOPSIG(status));
  } while (waitpid(child, &status, 0) == child && WIFSTOPPED(status));
  return WIFSIGNALED(status) ? WTERMSIG(status) : -WEXITSTATUS(status);
}

int fate_of_call(Tracer tracer, long (*call)(long), long number) {
  return fate_of(tracer, true, [=] { return call(number) != 0; });
}

TEST(Guard, NoClockCallIsMadeThroughAnyAbi) {
  // stime, settimeofday, adjtimex, clock_settime, clock_adjtime, and the last two's time64 forms.
  constexpr long kOnI386[] = {25, 79, 124, 264, 343, 404, 405};
  for (const Tracer tracer : {Tracer::gone, Tracer::lets_everything_through}) {
    for (const long number :
         {SYS_settimeofday, SYS_adjtimex, SYS_clock_settime, SYS_clock_adjtime}) {
      EXPECT_EQ(fate_of_call(tracer, call_natively, number), SIGSYS) << number;
      EXPECT_EQ(fate_of_call(tracer, call_as_x32, number), SIGSYS) << number;
    }
    for (const long number : kOnI386) {
      const int fate = fate_of_call(tracer, call_as_i386, number);
      EXPECT_TRUE(fate == SIGSYS || fate == SIGSEGV) << number;  // A kernel may lack that ABI.
    }
  }
}

TEST(Guard, OtherCallsNeedTheTracer) {
  const auto fails = [] { return syscall(SYS_getpid) == -1 && errno == ENOSYS; };
  EXPECT_EQ(fate_of(Tracer::gone, true, fails), SIGILL);
  EXPECT_EQ(fate_of(Tracer::lets_everything_through, true, fails), SIGTRAP);
}

TEST(Guard, EvenRootLosesTheCapability) {
  const auto lacks_it = [] {
    __user_cap_header_struct header = {_LINUX_CAPABILITY_VERSION_3, 0};
    __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3] = {};
    return syscall(SYS_capget, &header, sets) == 0 &&
           (sets[0].permitted & CAP_TO_MASK(CAP_SYS_TIME)) == 0 &&
           syscall(SYS_prctl, PR_GET_NO_NEW_PRIVS, 0, 0, 0, 0) == 1;
  };
  EXPECT_EQ(fate_of(Tracer::lets_everything_through, false, lacks_it), SIGILL);
}

}  // namespace
}  // namespace timersim::exec
