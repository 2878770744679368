// Masks, actions and handlers.
#include <setjmp.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <ucontext.h>

#include "tests/tools/exec/programs/suite.h"

static void announce(int signal, siginfo_t* info, void* context) {
  const sigset_t* saved = &((ucontext_t*)context)->uc_sigmask;
  printf("  signal %d, code %d, value %d, blocked %d, over SIGUSR1's handler %d\n", signal,
         info->si_code, info->si_value.sival_int, is_blocked(signal), sigismember(saved, SIGUSR1));
}

CASE(pending_signals_stack_and_queue) {
  sigset_t all;
  sigfillset(&all);
  sigprocmask(SIG_BLOCK, &all, NULL);
  const int signals[] = {SIGRTMIN, SIGUSR2, SIGUSR1, SIGRTMIN, SIGUSR1};
  for (int i = 0; i < 5; ++i) {
    handle(signals[i], announce, 0);
    sigqueue(getpid(), signals[i], (union sigval){i});
  }
  sigprocmask(SIG_UNBLOCK, &all, NULL);
  SHOW(is_blocked(SIGUSR1));
}

CASE(kill_names_its_sender) {
  catch_signal(SIGUSR1, SA_RESETHAND);
  kill(getpid(), SIGUSR1);
  CHECK(last_info.si_pid == getpid() && last_info.si_uid == getuid());
  CHECK(signal(SIGUSR1, SIG_IGN) == SIG_DFL);
  FAILS(kill(getpid(), 99), EINVAL);
  FAILS(sigaction(SIGKILL, &(struct sigaction){}, NULL), EINVAL);
}

CASE(ignoring_discards_what_is_pending) {
  block(SIGUSR1);
  raise(SIGUSR1);
  SHOW(is_pending(SIGUSR1));
  signal(SIGUSR1, SIG_IGN);
  SHOW(is_pending(SIGUSR1));
}

CASE(sigtimedwait_times_out) {
  const sigset_t set = set_of(SIGUSR1);
  const struct timespec limit = span(20 * MS);
  const long start = now();
  FAILS(sigtimedwait(&set, NULL, &limit), EAGAIN);
  CHECK(now() - start >= 20 * MS);
}

static void block_on_return(int signal, siginfo_t* info, void* context) {
  (void)signal, (void)info;
  sigaddset(&((ucontext_t*)context)->uc_sigmask, SIGUSR2);
}

CASE(handler_edits_the_saved_mask) {
  handle(SIGUSR1, block_on_return, 0);
  raise(SIGUSR1);
  SHOW(is_blocked(SIGUSR2));
}

static sigjmp_buf escape;
static char* handler_stack;

static void jump_out(int signal, siginfo_t* info, void* context) {
  last_info = *info;
  handler_stack = context;
  siglongjmp(escape, signal);
}

CASE(jumps_out_of_handlers) {
  char stack[1 << 16];
  sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, NULL);
  handle(SIGUSR1, jump_out, 0);
  handle(SIGUSR2, jump_out, SA_ONSTACK);
  static int jumps;
  sigsetjmp(escape, 1);
  if (++jumps <= 20) raise(jumps <= 10 ? SIGUSR1 : SIGUSR2);
  SHOW(jumps);
  CHECK(handler_stack > stack && handler_stack < stack + sizeof stack);
}

CASE(fault_gives_its_address) {
  volatile char* page = mmap(NULL, 4096, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  handle(SIGSEGV, jump_out, 0);
  if (sigsetjmp(escape, 1) == 0) page[5] = 1;
  CHECK(last_info.si_addr == page + 5);
  SHOW(last_info.si_code);
}

static void recurse(int signal) { raise(signal); }

CASE(fatal_signals) {
  setrlimit(RLIMIT_CORE, &(struct rlimit){});
  for (int way = 0; way < 4; ++way) {
    const pid_t child = fork();
    if (child != 0) {
      SHOW(WTERMSIG(status_of(child)));
    } else if (way == 0) {
      catch_signal(SIGABRT, 0);
      abort();
    } else if (way == 1) {
      catch_signal(SIGILL, 0);
      block(SIGILL);
      __builtin_trap();
    } else if (way == 2) {
      int ends[2];
      signal(SIGPIPE, SIG_DFL);
      _exit(pipe(ends) + close(ends[0]) + (int)write(ends[1], "", 1));
    } else {
      setrlimit(RLIMIT_STACK, &(struct rlimit){1 << 18, 1 << 18});
      sigaction(SIGUSR1, &(struct sigaction){.sa_handler = recurse, .sa_flags = SA_NODEFER}, NULL);
      _exit(raise(SIGUSR1));
    }
  }
}

static int channel[2];

static void feed_at_third_call(int signal, siginfo_t* info, void* context) {
  (void)info, (void)context;
  if (++caught[signal] == 3 && write(channel[1], "x", 1) != 1) abort();
}

CASE(sa_restart_decides_for_a_read) {
  char byte;
  SHOW(pipe(channel));
  handle(SIGALRM, feed_at_third_call, SA_RESTART);
  set_itimer(ITIMER_REAL, 10 * MS, 10 * MS);
  SHOW(read(channel[0], &byte, 1));
  catch_signal(SIGALRM, 0);
  FAILS(read(channel[0], &byte, 1), EINTR);
}

CASE(queued_details_arrive_whole) {
  catch_signal(SIGUSR1, 0);
  siginfo_t info = {.si_code = SI_QUEUE, .si_errno = 5};
  info.si_uid = 42;
  SHOW(syscall(SYS_rt_sigqueueinfo, getpid(), SIGUSR1, &info));
  SHOW(last_info.si_uid * 10 + last_info.si_errno);
  info.si_code = SI_TIMER;
  info.si_timerid = 6;
  info.si_overrun = 4;
  SHOW(syscall(SYS_rt_sigqueueinfo, getpid(), SIGUSR1, &info));
  SHOW(last_info.si_timerid * 10 + last_info.si_overrun);
}

CASE(sigpending_takes_a_short_set) {
  uint32_t halves[2] = {0, 7};
  block(SIGHUP);
  raise(SIGHUP);
  SHOW(syscall(SYS_rt_sigpending, halves, sizeof halves[0]));
  SHOW(halves[0] * 10 + halves[1]);
}
