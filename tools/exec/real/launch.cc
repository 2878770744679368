#include "tools/exec/real/launch.h"

#include <elf.h>
#include <fcntl.h>
#include <sys/personality.h>
#include <sys/prctl.h>
#include <sys/ptrace.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstring>

#include "tools/exec/exec.h"
#include "tools/exec/real/guard.h"
#include "tools/exec/real/procfs.h"
#include "tools/language/encoding.h"

namespace timersim::exec {
namespace {

constexpr long kOptions = PTRACE_O_EXITKILL | PTRACE_O_TRACESECCOMP | PTRACE_O_TRACESYSGOOD |
                          PTRACE_O_TRACECLONE | PTRACE_O_TRACEFORK | PTRACE_O_TRACEVFORK |
                          PTRACE_O_TRACEEXEC;

// The child's exit status is an error number, with this added if it is the guard's.
constexpr int kUnguarded = 128;

// Goes on only once the tracer, by a byte on the pipe, says that it is attached.
[[noreturn]] void become(std::vector<std::string> command, const int (&go_ahead)[2],
                         bool traps_counter) {
  close(go_ahead[1]);
  if (char byte = 0; read(go_ahead[0], &byte, 1) != 1) _exit(ESRCH);
  personality(personality(0xffff'ffff) | ADDR_NO_RANDOMIZE);
  std::vector<char*> words(command.size() + 1);
  for (size_t i = 0; i < command.size(); ++i) words[i] = command[i].data();
  if (const int error = confine_this_process()) _exit(kUnguarded + error);
  // Last, since an allocator may read the counter, and nothing serves that until the program runs.
  if (traps_counter) prctl(PR_SET_TSC, PR_TSC_SIGSEGV);
  execvp(words[0], words.data());
  _exit(errno);
}

CannotRun failure(const std::string& what, int error, int status = kCannotGoOn) {
  return {what + ": " + std::strerror(error), status};
}

CannotRun failure_of_child(const std::string& program, int status) {
  if (WIFSIGNALED(status)) return {"the program was killed before it started", kCannotGoOn};
  const int error = WEXITSTATUS(status);
  if (error >= kUnguarded) return failure("cannot install the seccomp filter", error - kUnguarded);
  return failure("cannot run '" + printable(program) + "'", error,
                 error == ENOENT ? kNotFound : kNotExecutable);
}

}  // namespace

pid_t launch(const std::vector<std::string>& command, Stops& stops, bool traps_counter) {
  int go_ahead[2];
  if (pipe2(go_ahead, O_CLOEXEC) != 0) throw failure("cannot make a pipe", errno);
  const pid_t child = fork();
  if (child == 0) {
    stops.restore_signals();
    become(command, go_ahead, traps_counter);
  }
  const bool traced = child > 0 && ptrace(PTRACE_SEIZE, child, nullptr, kOptions) == 0 &&
                      write(go_ahead[1], "", 1) == 1;
  const int error = errno;
  close(go_ahead[0]);
  close(go_ahead[1]);
  if (!traced) {
    if (child > 0) stops.await_end(child);
    throw failure("cannot trace the program", error);
  }
  for (;;) {
    const int status = stops.take(child);
    if (!WIFSTOPPED(status)) throw failure_of_child(command.front(), status);
    const bool started = status >> 16 == PTRACE_EVENT_EXEC;
    ptrace(started ? PTRACE_SYSCALL : PTRACE_CONT, child, nullptr, nullptr);
    if (started) return child;
  }
}

std::map<uint64_t, Address> auxiliary_vector_of(Tracee& tracee) {
  constexpr unsigned kCodeSegment64 = 0x33;
  if (tracee.registers().cs != kCodeSegment64) {
    throw CannotRun{"'" + printable(command_of(tracee.id())) + "' is not an x86-64 program",
                    kNotExecutable};
  }
  if (!tracee.read<uint64_t>(tracee.registers().rsp)) {
    throw CannotRun{"'" + printable(command_of(tracee.id())) +
                        "' cannot be traced, because you may not read its file",
                    kNotExecutable};
  }
  // The stack holds argc, two lists that each end in a null pointer, and the auxiliary vector.
  std::array<uint64_t, 512> page{};
  Address page_start = 0;
  const auto word_at = [&](Address place) {
    const Address start = place - place % sizeof page;
    if (std::exchange(page_start, start) != start)
      page = tracee.read<decltype(page)>(start).value_or(decltype(page){});
    return page[(place - start) / sizeof(uint64_t)];
  };
  Address place = tracee.registers().rsp;
  place += (word_at(place) + 2) * sizeof(Address);
  while (word_at(place) != 0) place += sizeof(Address);
  std::map<uint64_t, Address> entries;
  for (place += sizeof(Address);; place += sizeof(Elf64_auxv_t)) {
    const uint64_t type = word_at(place);
    if (type == AT_NULL) return entries;
    entries[type] = place;
  }
}

}  // namespace timersim::exec
