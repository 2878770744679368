#include "tools/exec/real/routes.h"

#include <fcntl.h>
#include <seccomp.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <utility>

namespace timersim::exec {
namespace {

// The table is complete as of Linux 6.18.
// clang-format off
constexpr int kUntracedCalls[] = {
    // Memory.
    SYS_brk, SYS_mmap, SYS_munmap, SYS_mremap, SYS_mprotect, SYS_madvise, SYS_mincore, SYS_msync,
    SYS_mlock, SYS_mlock2, SYS_munlock, SYS_mlockall, SYS_munlockall, SYS_mbind, SYS_get_mempolicy,
    SYS_set_mempolicy, SYS_migrate_pages, SYS_move_pages, SYS_remap_file_pages, SYS_pkey_alloc,
    SYS_pkey_free, SYS_pkey_mprotect, SYS_membarrier, 450 /* set_mempolicy_home_node */,
    453 /* map_shadow_stack */, 462 /* mseal */,
    // Looking at files, apart from their times.
    SYS_access, SYS_faccessat, SYS_faccessat2, SYS_lseek, SYS_getdents, SYS_getdents64,
    SYS_readlink, SYS_readlinkat, SYS_getcwd, SYS_chdir, SYS_fchdir, SYS_umask, SYS_statfs,
    SYS_fstatfs, SYS_ustat, SYS_sysfs, SYS_getxattr, SYS_lgetxattr, SYS_fgetxattr, SYS_listxattr,
    SYS_llistxattr, SYS_flistxattr, SYS_name_to_handle_at, SYS_readahead, SYS_fadvise64, SYS_fsync,
    SYS_fdatasync, SYS_sync, SYS_syncfs, SYS_sync_file_range, 451 /* cachestat */,
    457 /* statmount */, 458 /* listmount */, 464 /* getxattrat */, 465 /* listxattrat */,
    468 /* file_getattr */,
    // New descriptors, and their settings.
    SYS_pipe, SYS_pipe2, SYS_socket, SYS_socketpair, SYS_bind, SYS_listen, SYS_getsockname,
    SYS_getpeername, SYS_getsockopt, SYS_eventfd, SYS_eventfd2, SYS_epoll_create, SYS_epoll_create1,
    SYS_inotify_init, SYS_inotify_init1, SYS_memfd_create, SYS_pidfd_open, SYS_mq_open,
    SYS_mq_unlink, SYS_mq_getsetattr, 447 /* memfd_secret */,
    // What a thread is.
    SYS_uname, SYS_gettid, SYS_getuid, SYS_geteuid, SYS_getresuid, SYS_getgid, SYS_getegid,
    SYS_getresgid, SYS_getgroups, SYS_getpgrp, SYS_getpgid, SYS_getsid, SYS_capget, SYS_getcpu,
    SYS_getpriority, SYS_ioprio_get, SYS_sched_getparam, SYS_sched_getattr, SYS_sched_getscheduler,
    SYS_sched_getaffinity, SYS_sched_get_priority_max, SYS_sched_get_priority_min,
    SYS_sched_rr_get_interval, SYS_kcmp, 459 /* lsm_get_self_attr */, 461 /* lsm_list_modules */,
    // A thread's own machinery.
    SYS_arch_prctl, SYS_modify_ldt, SYS_get_thread_area, SYS_set_thread_area, SYS_set_tid_address,
    SYS_get_robust_list, SYS_set_robust_list, SYS_rseq, SYS_sigaltstack, 335 /* uretprobe */,
    336 /* uprobe */,
};

constexpr int kQuickCalls[] = {
    // Programs call these in loops that wait for time to pass, so they must be counted.
    SYS_getpid, SYS_getppid,
    // These can wake another thread.
    SYS_epoll_ctl, SYS_shutdown, SYS_inotify_rm_watch,
};

constexpr int kWatchedCalls[] = {
    // Waits with no time-out.
    SYS_flock, SYS_tee, SYS_vmsplice, SYS_syslog,
    // Identity and priority.
    SYS_setgid, SYS_setregid, SYS_setresgid, SYS_setfsuid, SYS_setfsgid, SYS_setgroups, SYS_capset,
    SYS_setpgid, SYS_setsid, SYS_setpriority, SYS_ioprio_set, SYS_sched_setparam, SYS_sched_setattr,
    SYS_sched_setscheduler, SYS_sched_setaffinity, SYS_setns, SYS_add_key, SYS_request_key,
    SYS_keyctl, SYS_landlock_create_ruleset, SYS_landlock_add_rule, SYS_landlock_restrict_self,
    460 /* lsm_set_self_attr */,
    // Other processes and devices.
    SYS_process_vm_readv, SYS_process_vm_writev, SYS_process_madvise, SYS_pidfd_getfd,
    SYS_userfaultfd, SYS_mq_notify, SYS_io_setup, SYS_io_destroy, SYS_io_cancel,
    SYS_fanotify_init, SYS_open_by_handle_at, 448 /* process_mrelease */, 463 /* setxattrat */,
    466 /* removexattrat */, 469 /* file_setattr */,
    // Running the machine.
    SYS_mount, SYS_umount2, SYS_mount_setattr, SYS_open_tree, SYS_move_mount, SYS_fsopen,
    SYS_fsconfig, SYS_fsmount, SYS_fspick, SYS_chroot, SYS_pivot_root, SYS_swapon, SYS_swapoff,
    SYS_quotactl, SYS_quotactl_fd, SYS_acct, SYS_sethostname, SYS_setdomainname, SYS_vhangup,
    SYS_iopl, SYS_ioperm, SYS_reboot, SYS_kexec_load, SYS_kexec_file_load, SYS_init_module,
    SYS_finit_module, SYS_delete_module, SYS_bpf, 467 /* open_tree_attr */,
    // Linux itself fails these.
    SYS_restart_syscall, SYS_uselib, SYS__sysctl, SYS_create_module, SYS_get_kernel_syms,
    SYS_query_module, SYS_nfsservctl, SYS_getpmsg, SYS_putpmsg, SYS_afs_syscall, SYS_tuxcall,
    SYS_security, SYS_vserver, SYS_lookup_dcookie, SYS_epoll_ctl_old, SYS_epoll_wait_old,
};

constexpr int kRefusedCalls[] = {
    // They have timers and clocks of their own, which would run in real time.
    SYS_io_uring_setup, SYS_io_uring_enter, SYS_io_uring_register, SYS_perf_event_open,
    // The host's clock discipline.
    SYS_adjtimex, SYS_clock_adjtime,
};

constexpr int kServedCalls[] = {
    // clocks.cc
    SYS_clock_gettime, SYS_clock_getres, SYS_clock_settime, SYS_gettimeofday, SYS_settimeofday,
    SYS_time, SYS_times, SYS_getrusage, SYS_sysinfo, SYS_nanosleep, SYS_clock_nanosleep,
    SYS_sched_yield,
    // timers.cc
    SYS_alarm, SYS_setitimer, SYS_getitimer, SYS_timer_create, SYS_timer_settime, SYS_timer_gettime,
    SYS_timer_getoverrun, SYS_timer_delete,
    // signals.cc
    SYS_rt_sigaction, SYS_rt_sigprocmask, SYS_rt_sigpending, SYS_rt_sigsuspend, SYS_rt_sigtimedwait,
    SYS_rt_sigreturn, SYS_pause, SYS_kill, SYS_tkill, SYS_tgkill, SYS_rt_sigqueueinfo,
    SYS_rt_tgsigqueueinfo, SYS_pidfd_send_signal,
    // processes.cc, limits.cc, children.cc and leak_checker.cc
    SYS_clone, SYS_clone3, SYS_fork, SYS_vfork, SYS_execve, SYS_execveat, SYS_exit, SYS_exit_group,
    SYS_getrlimit, SYS_setrlimit, SYS_prlimit64, SYS_setuid, SYS_setreuid, SYS_setresuid, SYS_wait4,
    SYS_waitid, SYS_ptrace,
    // timerfd_signalfd.cc and descriptors.cc
    SYS_timerfd_create, SYS_timerfd_settime, SYS_timerfd_gettime, SYS_signalfd, SYS_signalfd4,
    SYS_close, SYS_close_range, SYS_dup, SYS_dup2, SYS_dup3, SYS_fcntl, SYS_unshare,
    SYS_inotify_add_watch, SYS_fanotify_mark,
    // transfers.cc and sockets.cc
    SYS_read, SYS_readv, SYS_pread64, SYS_preadv, SYS_preadv2, SYS_write, SYS_writev, SYS_pwrite64,
    SYS_pwritev, SYS_pwritev2, SYS_sendfile, SYS_splice, SYS_copy_file_range, SYS_getrandom,
    SYS_setsockopt, SYS_connect, SYS_accept, SYS_accept4, SYS_sendto, SYS_sendmsg, SYS_sendmmsg,
    SYS_recvfrom, SYS_recvmsg, SYS_recvmmsg,
    // timeouts.cc and futexes.cc
    SYS_poll, SYS_ppoll, SYS_select, SYS_pselect6, SYS_epoll_wait, SYS_epoll_pwait,
    SYS_epoll_pwait2, SYS_mq_timedsend, SYS_mq_timedreceive, SYS_io_getevents, SYS_io_pgetevents,
    SYS_io_submit, SYS_futex, SYS_futex_waitv, kSysFutexWait, kSysFutexWake, kSysFutexRequeue,
    // files.cc
    SYS_stat, SYS_lstat, SYS_fstat, SYS_newfstatat, SYS_statx, SYS_open, SYS_openat, SYS_openat2,
    SYS_creat, SYS_mkdir, SYS_mkdirat, SYS_mknod, SYS_mknodat, SYS_symlink, SYS_symlinkat, SYS_link,
    SYS_linkat, SYS_unlink, SYS_unlinkat, SYS_rmdir, SYS_rename, SYS_renameat, SYS_renameat2,
    SYS_truncate, SYS_ftruncate, SYS_fallocate, SYS_chmod, SYS_fchmod, SYS_fchmodat, kSysFchmodat2,
    SYS_chown, SYS_lchown, SYS_fchown, SYS_fchownat, SYS_setxattr, SYS_lsetxattr, SYS_fsetxattr,
    SYS_removexattr, SYS_lremovexattr, SYS_fremovexattr, SYS_utime, SYS_utimes, SYS_futimesat,
    SYS_utimensat,
    // ipc.cc
    SYS_msgget, SYS_msgsnd, SYS_msgrcv, SYS_msgctl, SYS_semget, SYS_semop, SYS_semtimedop,
    SYS_semctl, SYS_shmget, SYS_shmat, SYS_shmdt, SYS_shmctl,
    // controls.cc
    SYS_prctl, SYS_ioctl, SYS_personality, SYS_seccomp,
};
// clang-format on

constexpr uint64_t kWholeInt = UINT32_MAX;
constexpr uint64_t kChangesAFile = O_ACCMODE | O_CREAT | O_TRUNC;

// Opening a named pipe does wait. Tracee::run notices that, and turns it into a traced call.
constexpr UntracedForm kUntracedForms[] = {
    {SYS_open, 1, kChangesAFile, O_RDONLY}, {SYS_openat, 2, kChangesAFile, O_RDONLY},
    {SYS_rt_sigaction, 1, UINT64_MAX, 0},   {SYS_fcntl, 1, kWholeInt, F_GETFD},
    {SYS_fcntl, 1, kWholeInt, F_SETFD},     {SYS_fcntl, 1, kWholeInt, F_GETFL},
    {SYS_fcntl, 1, kWholeInt, F_SETFL},     {SYS_ioctl, 1, kWholeInt, TCGETS},
};

}  // namespace

std::span<const int> calls_on(Route route) {
  switch (route) {
    case Route::untraced: return kUntracedCalls;
    case Route::quick: return kQuickCalls;
    case Route::watched: return kWatchedCalls;
    case Route::served: return kServedCalls;
    case Route::refused: break;
  }
  return kRefusedCalls;
}

Route route_of(int number) {
  static const auto routes = [] {
    std::array<Route, 512> all{};
    for (const Route route : {Route::untraced, Route::quick, Route::watched, Route::served}) {
      for (const int call : calls_on(route)) all.at(call) = route;
    }
    return all;
  }();
  return number >= 0 && std::cmp_less(number, routes.size()) ? routes[number] : Route::refused;
}

std::span<const UntracedForm> untraced_forms() { return kUntracedForms; }

bool is_untraced(const Syscall& call) {
  return route_of(call.number) == Route::untraced ||
         std::ranges::any_of(kUntracedForms, [&](const UntracedForm& form) {
           return form.number == call.number &&
                  (call.arguments[form.argument] & form.mask) == form.value;
         });
}

std::string name_of(const Syscall& call) {
  const bool is_x32 = (call.number & __X32_SYSCALL_BIT) != 0;
  const uint32_t foreign = is_x32 ? SCMP_ARCH_X32 : call.foreign_abi;
  const std::unique_ptr<char, void (*)(void*)> name(
      seccomp_syscall_resolve_num_arch(call.foreign_abi != 0 ? foreign : SCMP_ARCH_X86_64,
                                       call.number),
      std::free);
  return name ? name.get() : "system call " + std::to_string(call.number);
}

}  // namespace timersim::exec
