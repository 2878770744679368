#include "tools/machines/host/agent.h"

#include <fcntl.h>
#include <linux/futex.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "tools/machines/host/placement.h"
#include "tools/machines/host/real_calls.h"

namespace timersim {
namespace {

constexpr const char* kResumedName = "timersim-under-test";

// Handlers can reach only globals.
Board* shared_board = nullptr;
int first_desk = 0;
std::array<std::atomic<Handler>, Desk::kSignals> handlers;
thread_local bool is_computing = false;
thread_local std::atomic<int64_t> handler_cpu_ns = 0;

void map_board() {
  void* const memory =
      mmap(nullptr, sizeof(Board), PROT_READ | PROT_WRITE, MAP_SHARED, kBoardFile, 0);
  if (memory == MAP_FAILED) _exit(EXIT_FAILURE);
  shared_board = static_cast<Board*>(memory);
}

void wait_while_zero(std::atomic<int>& word) {
  while (word == 0) syscall(SYS_futex, &word, FUTEX_WAIT, 0, nullptr);
}

void set_computing(bool computing) {
  is_computing = computing;
  const int self = gettid();
  for (std::atomic<int>& place : board().computing) {
    int expected = computing ? 0 : self;
    if (place.compare_exchange_strong(expected, computing ? self : 0)) break;
  }
  place_thread(board(), computing);
}

void carry_out(int order, bool scripted) {
  Record record{.kind = Record::Kind::started, .order = order, .scripted = scripted};
  send(record);
  record.kind = Record::Kind::returned;
  make_real_call(board().orders.at(order), record);
  send(record);
}

void run_body(Handler handler) {
  if (handler == kCatch) return;
  const Board::Body body =
      board().bodies.at(static_cast<size_t>(handler) - static_cast<size_t>(kCatch) - 1);
  for (int order = body.first; order < body.end; ++order) carry_out(order, false);
}

[[noreturn]] void serve(Desk& desk) {
  desk.thread = gettid();
  syscall(SYS_futex, &desk.thread, FUTEX_WAKE, 1);
  while (true) {
    wait_while_zero(desk.order);
    carry_out(desk.order.exchange(0) - 1, true);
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
    const Duration tick = now.rounded_up(board().tick);
    const Duration stay = tick - now < kMargin ? std::min(tick + kMargin, until) - now : 0_ns;
    const int64_t pages = std::min(1 + stay / page_takes, kMostPages);
    const int64_t done = getrandom(noise.data(), pages * kPage, GRND_INSECURE) / kPage;
    const Duration before = std::exchange(now, read_clock(CLOCK_MONOTONIC));
    if (done > 0) page_takes = std::min(page_takes, Duration(1 + (now - before).ns() / done));
  }
}

bool take_desk(int& desk) {
  desk = board().desks_taken++;
  errno = EAGAIN;
  return desk < std::ssize(board().desks);
}

}  // namespace

Board& board() { return *shared_board; }
Desk& process_desk() { return board().desks.at(first_desk); }

void send(Record record) {
  if (record.thread == 0) record.thread = gettid();
  record.process = getpid();
  record.time = read_clock(CLOCK_MONOTONIC);
  while (write(kRecordFile, &record, sizeof record) < 0) {
    if (errno != EINTR) _exit(EXIT_FAILURE);
  }
}

void become_first_process() {
  map_board();
  const std::array<uint64_t, 4> nothing{};  // SIG_DFL as the kernel has it, and the empty set.
  for (int signal = 1; signal < Desk::kSignals; ++signal) {
    syscall(SYS_rt_sigaction, signal, nothing.data(), nullptr, sizeof(uint64_t));
  }
  syscall(SYS_rt_sigprocmask, SIG_SETMASK, nothing.data(), nullptr, sizeof(uint64_t));
  const rlimit no_core{};
  setrlimit(RLIMIT_CORE, &no_core);
  prctl(PR_SET_TIMERSLACK, std::max(board().slack, 1_ns).ns());
  place_first_process(board());
  board().foreign_slots = queued_signals_of_user();
  serve(board().desks.at(board().desks_taken++));
}

void replace_program(const Record& pending) {
  std::array<std::array<char, 16>, 4> numbers{};
  const std::array values = {first_desk, pending.order, pending.scripted ? 1 : 0,
                             static_cast<int>(gettid())};
  std::array<char*, 6> arguments = {const_cast<char*>(kResumedName)};
  for (size_t i = 0; i < values.size(); ++i) {
    std::to_chars(numbers[i].begin(), numbers[i].end(), values[i]);
    arguments[i + 1] = numbers[i].data();
  }
  fexecve(kProgramFile, arguments.data(), environ);
}

void resume_if_under_test(std::span<char*> arguments) {
  if (arguments.size() != 5 || std::strcmp(arguments[0], kResumedName) != 0) return;
  map_board();
  first_desk = std::atoi(arguments[1]);
  send({.kind = Record::Kind::returned,
        .thread = std::atoi(arguments[4]),
        .order = std::atoi(arguments[2]),
        .scripted = std::atoi(arguments[3]) != 0});
  serve(process_desk());
}

int spawn_process(int& desk) {
  if (!take_desk(desk)) return -1;
  board().desks.at(desk).file_clocks = process_desk().file_clocks;
  const pid_t child = fork();
  if (child != 0) return child;
  first_desk = desk;
  serve(process_desk());
}

int spawn_thread(int& desk) {
  if (!take_desk(desk)) return -1;
  Desk& its = board().desks.at(desk);
  pthread_t thread{};
  errno = pthread_create(
      &thread, nullptr, [](void* at) -> void* { serve(*static_cast<Desk*>(at)); }, &its);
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

  const SignalInfo details = details_of(*info);
  ++process_desk().deliveries.at(signal);
  process_desk().overruns.at(signal) += details.overrun;
  if (!board().only_counted.contains(signal)) send({.kind = Record::Kind::signal, .info = details});
  run_body(handlers.at(signal));

  if (was_computing) {
    handler_cpu_ns = others_before + (read_clock(CLOCK_THREAD_CPUTIME_ID) - cpu_before).ns();
    set_computing(true);
  }
  errno = saved_errno;
}

void run_callback(Handler function, const SignalInfo& info) {
  send({.kind = Record::Kind::callback, .info = info});
  run_body(function);
}

void compute(Duration amount, bool in_kernel) {
  const auto used = [] { return read_clock(CLOCK_THREAD_CPUTIME_ID) - Duration(handler_cpu_ns); };
  const Duration goal = used() + amount;
  set_computing(true);
  for (Duration left = amount; left > 0_ns; left = goal - used()) {
    (in_kernel ? work_in_kernel : work_in_user_mode)(read_clock(CLOCK_MONOTONIC) + left);
  }
  set_computing(false);
}

}  // namespace timersim
