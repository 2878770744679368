#include "tools/machines/host/agent.h"

#include <fcntl.h>
#include <linux/futex.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "tools/machines/host/jumps.h"
#include "tools/machines/host/lost_time.h"
#include "tools/machines/host/placement.h"
#include "tools/machines/host/real_calls.h"
#include "tools/machines/host/real_processes.h"
#include "tools/machines/host/system_call.h"

namespace timersim {
namespace {

constexpr const char* kResumedName = "timersim-under-test";

// Handlers can reach only globals.
SharedMemory* mapped_memory = nullptr;
int first_slot = 0;
std::array<std::atomic<Handler>, ThreadSlot::kSignals> handlers;
thread_local bool is_computing = false;
thread_local std::atomic<int64_t> handler_cpu_ns = 0;
thread_local LostTime lost_time;

void map_shared_memory() {
  void* const address =
      mmap(nullptr, sizeof(SharedMemory), PROT_READ | PROT_WRITE, MAP_SHARED, kSharedMemoryFile, 0);
  if (address == MAP_FAILED) _exit(EXIT_FAILURE);
  mapped_memory = static_cast<SharedMemory*>(address);
}

void wait_while_zero(std::atomic<int>& word) {
  while (word == 0) syscall(SYS_futex, &word, FUTEX_WAIT, 0, nullptr);
}

void set_computing(bool computing) {
  is_computing = computing;
  const int self = gettid();
  for (std::atomic<int>& place : shared_memory().computing) {
    int expected = computing ? 0 : self;
    if (place.compare_exchange_strong(expected, computing ? self : 0)) break;
  }
  place_thread(shared_memory(), computing);
}

// `index` is the call's, in SharedMemory::calls.
void run_call(int index, bool scripted) {
  const SharedCall& call = shared_memory().calls.at(index);
  Record record{.kind = Record::Kind::started, .call = index, .scripted = scripted};
  send(record);
  record.result = make_real_call(call, record);
  if (call.creates && record.result) {
    record.kind = Record::Kind::created;
    record.id = record.outputs.created_id(*record.result);
    if (call.binds) shared_memory().names.at(static_cast<size_t>(*call.binds)) = record.id;
    send(record);
  }
  record.kind = Record::Kind::returned;
  send(record);
}

void run_body(Handler handler) {
  if (handler == kCatch) return;
  const SharedMemory::Body body =
      shared_memory().bodies.at(static_cast<size_t>(handler) - static_cast<size_t>(kCatch) - 1);
  for (int call = body.first; call < body.end; ++call) run_call(call, false);
}

// A thread's main loop.
[[noreturn]] void serve(ThreadSlot& slot) {
  slot.thread = gettid();
  syscall(SYS_futex, &slot.thread, FUTEX_WAKE, 1);
  while (true) {
    // A jump lands here. Each call may have changed the mask, so it is saved anew.
    if (shared_memory().has_jumps) {
      if (sigsetjmp(Landing::of_thread().without_mask, 0) != 0) continue;
      if (sigsetjmp(Landing::of_thread().with_mask, 1) != 0) continue;
      Landing::of_thread().newer_mask.reset();
      Landing::of_thread().handler_depth = 0;
    }
    wait_while_zero(slot.posted);
    run_call(slot.posted.exchange(0) - 1, true);
  }
}

// Reads only the monotonic clock, which needs no system call.
void work_in_user_mode(Duration until) {
  while (read_clock(CLOCK_MONOTONIC) < until) {
    for (int spin = 0; spin < 2000; ++spin) asm volatile("");
  }
}

// Asks for random bytes, a page at a time. A tick that fell between two calls would be charged as
// user time, so just before one it asks for enough to stay in the kernel until well after it.
void work_in_kernel(Duration until) {
  constexpr Duration kMargin = 200_us;
  constexpr int64_t kPage = 4096;
  constexpr int64_t kMostPages = 128;
  static std::array<char, kMostPages * kPage> noise;
  Duration page_takes = Duration::max();
  for (Duration now = read_clock(CLOCK_MONOTONIC); now < until;) {
    const Duration tick = now.rounded_up(shared_memory().tick);
    const Duration stay = tick - now < kMargin ? std::min(tick + kMargin, until) - now : 0_ns;
    const int64_t pages = std::min(1 + stay / page_takes, kMostPages);
    const int64_t done = getrandom(noise.data(), pages * kPage, GRND_INSECURE) / kPage;
    const Duration before = std::exchange(now, read_clock(CLOCK_MONOTONIC));
    if (done > 0) page_takes = std::min(page_takes, Duration(1 + (now - before).ns() / done));
  }
}

bool take_slot(int& slot) {
  slot = shared_memory().slots_taken++;
  errno = EAGAIN;
  return slot < std::ssize(shared_memory().slots);
}

}  // namespace

SharedMemory& shared_memory() { return *mapped_memory; }
ThreadSlot& process_slot() { return shared_memory().slots.at(first_slot); }

void send(Record record) {
  if (record.thread == 0) record.thread = gettid();
  record.process = getpid();
  record.time = read_clock(CLOCK_MONOTONIC);
  while (write(kRecordFile, &record, sizeof record) < 0) {
    if (errno != EINTR) _exit(EXIT_FAILURE);
  }
}

void become_first_process() {
  map_shared_memory();
  const std::array<uint64_t, 4> nothing{};  // SIG_DFL as the kernel has it, and the empty set.
  for (int signal = 1; signal < ThreadSlot::kSignals; ++signal) {
    syscall(SYS_rt_sigaction, signal, nothing.data(), nullptr, kSetSize);
  }
  syscall(SYS_rt_sigprocmask, SIG_SETMASK, nothing.data(), nullptr, kSetSize);
  const rlimit no_core{};
  setrlimit(RLIMIT_CORE, &no_core);
  place_first_process(shared_memory());
  prepare_pending_limit();
  serve(shared_memory().slots.at(shared_memory().slots_taken++));
}

int replace_program(const Record& pending) {
  std::array<std::array<char, 16>, 4> numbers{};
  const std::array values = {first_slot, pending.call, pending.scripted ? 1 : 0,
                             static_cast<int>(gettid())};
  std::array<char*, 6> arguments = {const_cast<char*>(kResumedName)};
  for (size_t i = 0; i < values.size(); ++i) {
    std::to_chars(numbers[i].begin(), numbers[i].end(), values[i]);
    arguments[i + 1] = numbers[i].data();
  }
  return fexecve(kProgramFile, arguments.data(), environ);
}

void resume_if_under_test(std::span<char*> arguments) {
  if (arguments.size() != 5 || std::strcmp(arguments[0], kResumedName) != 0) return;
  map_shared_memory();
  first_slot = std::atoi(arguments[1]);
  send({.kind = Record::Kind::returned,
        .thread = std::atoi(arguments[4]),
        .call = std::atoi(arguments[2]),
        .scripted = std::atoi(arguments[3]) != 0});
  serve(process_slot());
}

int spawn_process(int& slot) {
  if (!take_slot(slot)) return -1;
  shared_memory().slots.at(slot).file_clocks = process_slot().file_clocks;
  const pid_t child = fork();
  if (child != 0) return child;
  first_slot = slot;
  serve(process_slot());
}

int spawn_thread(int& slot) {
  if (!take_slot(slot)) return -1;
  ThreadSlot& its = shared_memory().slots.at(slot);
  pthread_t thread{};
  errno = pthread_create(
      &thread, nullptr, [](void* at) -> void* { serve(*static_cast<ThreadSlot*>(at)); }, &its);
  if (errno != 0) return -1;
  wait_while_zero(its.thread);
  return its.thread;
}

void remember_handler(Signal signal, Handler handler) { handlers.at(signal) = handler; }

#ifdef __x86_64__
// qemu-user 7.2 enters handlers with a misaligned stack, and the crash would hide all else.
[[gnu::force_align_arg_pointer]]
#endif
void on_signal(int signal, siginfo_t* info, void* /*context*/) {
  const int saved_errno = errno;
  const bool was_computing = is_computing;
  const Duration cpu_before = was_computing ? read_clock(CLOCK_THREAD_CPUTIME_ID) : 0_ns;
  if (was_computing) set_computing(false);
  const int64_t others_before = handler_cpu_ns;
  if (was_computing) lost_time.add_to(shared_memory(), cpu_before - Duration(others_before));

  const SignalInfo details = CForm<SignalInfo>::from_c(*info);
  ++process_slot().deliveries.at(signal);
  process_slot().overruns.at(signal) += details.overrun;
  if (!shared_memory().only_counted.contains(signal))
    send({.kind = Record::Kind::signal, .info = details});
  ++Landing::of_thread().handler_depth;
  run_body(handlers.at(signal));
  --Landing::of_thread().handler_depth;

  if (was_computing) {
    handler_cpu_ns = others_before + (read_clock(CLOCK_THREAD_CPUTIME_ID) - cpu_before).ns();
    // The time that a handler's own calls take is the script's.
    if (handlers.at(signal) != kCatch) lost_time.start(cpu_before - Duration(others_before));
    set_computing(true);
  }
  errno = saved_errno;
}

void run_callback(Handler function, const SignalInfo& info) {
  // A jump out of a handler that interrupts the function ends it.
  if (sigsetjmp(Landing::of_thread().without_mask, 0) != 0) return;
  if (sigsetjmp(Landing::of_thread().with_mask, 1) != 0) return;
  send({.kind = Record::Kind::callback, .info = info});
  run_body(function);
}

void compute(Duration amount, bool in_kernel) {
  const auto used = [] { return read_clock(CLOCK_THREAD_CPUTIME_ID) - Duration(handler_cpu_ns); };
  const Duration goal = used() + amount;
  lost_time.start(goal - amount);
  set_computing(true);
  for (Duration left = amount; left > 0_ns; left = goal - used()) {
    (in_kernel ? work_in_kernel : work_in_user_mode)(read_clock(CLOCK_MONOTONIC) + left);
  }
  set_computing(false);
  lost_time.add_to(shared_memory(), used());
}

}  // namespace timersim
