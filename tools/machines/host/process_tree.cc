#include "tools/machines/host/process_tree.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <sstream>
#include <system_error>
#include <thread>

#include "tools/machines/host/agent.h"

namespace timersim {
namespace {

constexpr int kControlFile = 899;
constexpr pid_t kPing = 0;  // The watchdog sends this back.

int checked(int result, const char* what) {
  if (result < 0) throw std::system_error(errno, std::generic_category(), what);
  return result;
}

[[noreturn]] void run_watchdog(int memory, int records, int control) {
  if (setpgid(0, 0) != 0) _exit(EXIT_FAILURE);
  prctl(PR_SET_CHILD_SUBREAPER, 1);  // Orphans come to it, in place of init.
  dup2(memory, kSharedMemoryFile);
  dup2(records, kRecordFile);
  dup2(control, kControlFile);
  dup2(open("/proc/self/exe", O_RDONLY), kProgramFile);
  const int null = open("/dev/null", O_RDWR);
  for (int standard = 0; standard < 3; ++standard) dup2(null, standard);
  if (close_range(3, kControlFile - 1, 0) != 0) {
    for (int file = 3; file < kControlFile; ++file) close(file);
  }
  signal(SIGCHLD, SIG_DFL);
  if (fork() == 0) {
    close(kControlFile);
    become_first_process();
  }
  for (pid_t ended = 0; read(kControlFile, &ended, sizeof ended) == sizeof ended;) {
    if (ended == kPing) {
      send(kControlFile, &ended, sizeof ended, MSG_NOSIGNAL);
    } else {
      waitpid(ended, nullptr, WNOHANG);
    }
  }
  kill(-getpid(), SIGKILL);
  _exit(EXIT_FAILURE);
}

// The fields of a stat file from the third, the state, on. The second is a name, with any text.
std::vector<std::string> read_stat(const std::filesystem::path& folder, size_t most = SIZE_MAX) {
  std::string line;
  std::getline(std::ifstream(folder / "stat"), line);
  std::istringstream fields(line.substr(line.rfind(')') + 1));
  std::vector<std::string> words;
  for (std::string word; words.size() < most && fields >> word;) words.push_back(word);
  return words;
}

}  // namespace

ProcessTree::ProcessTree() : memory_file_(checked(memfd_create("timersim", 0), "memfd_create")) {
  checked(ftruncate(memory_file_, sizeof(SharedMemory)), "ftruncate");
  void* const address =
      mmap(nullptr, sizeof(SharedMemory), PROT_READ | PROT_WRITE, MAP_SHARED, memory_file_, 0);
  checked(address == MAP_FAILED ? -1 : 0, "mmap");
  memory_ = static_cast<SharedMemory*>(address);
}

pid_t ProcessTree::start() {
  std::array<int, 2> records{};
  std::array<int, 2> control{};
  checked(pipe(records.data()), "pipe");
  checked(socketpair(AF_UNIX, SOCK_STREAM, 0, control.data()), "socketpair");
  prctl(PR_SET_CHILD_SUBREAPER, 1);  // So that the destructor can wait for them all.
  watchdog_ = checked(fork(), "fork");
  if (watchdog_ == 0) {
    // A child's default slack is the slack that its parent had at the fork. 0 cannot be set.
    prctl(PR_SET_TIMERSLACK, std::max(memory_->slack, 1_ns).ns());
    run_watchdog(memory_file_, records[1], control[0]);
  }
  setpgid(watchdog_, watchdog_);
  close(records[1]);
  close(control[0]);
  records_ = records[0];
  control_ = control[1];
  fcntl(records_, F_SETFL, O_NONBLOCK);

  const Duration give_up = read_clock(CLOCK_MONOTONIC) + 10_s;
  while (memory_->slots[0].thread == 0) {
    errno = ETIMEDOUT;
    checked(read_clock(CLOCK_MONOTONIC) < give_up ? 0 : -1, "starting the first process");
    std::this_thread::sleep_for(std::chrono::microseconds(200));
  }
  return memory_->slots[0].thread;
}

void ProcessTree::release(pid_t ended) const {
  ::send(control_, &ended, sizeof ended, MSG_NOSIGNAL);
}

void ProcessTree::await_releases() const {
  release(kPing);
  for (pid_t reply = 0; read(control_, &reply, sizeof reply) < 0 && errno == EINTR;) {
  }
}

ProcessTree::~ProcessTree() {
  close(control_);
  while (watchdog_ > 0 && (waitpid(-watchdog_, nullptr, 0) > 0 || errno == EINTR)) {
  }
  close(records_);
  munmap(memory_, sizeof(SharedMemory));
  close(memory_file_);
}

bool is_busy(pid_t process, const SharedMemory& memory) {
  std::error_code error;
  for (std::filesystem::directory_iterator task("/proc/" + std::to_string(process) + "/task",
                                                error);
       !error && task != std::filesystem::directory_iterator(); task.increment(error)) {
    const std::vector<std::string> stat = read_stat(task->path(), 1);
    if (stat.empty() || (stat[0] != "R" && stat[0] != "D")) continue;
    const int thread = std::stoi(task->path().filename());
    if (std::ranges::none_of(memory.computing, [&](auto& one) { return one == thread; }))
      return true;
  }
  return false;
}

Duration time_without_cpu(pid_t process, pid_t thread) {
  int64_t running = 0;
  int64_t waiting = 0;
  std::ifstream("/proc/" + std::to_string(process) + "/task/" + std::to_string(thread) +
                "/schedstat") >>
      running >> waiting;
  return Duration(waiting);
}

bool has_ended(pid_t process) {
  constexpr size_t kThreads = 17;
  const std::vector<std::string> stat = read_stat("/proc/" + std::to_string(process));
  return stat.size() <= kThreads ||
         ((stat[0] == "Z" || stat[0] == "X") && std::stoi(stat[kThreads]) <= 1);
}

std::optional<Signal> fatal_signal_of(pid_t process) {
  constexpr size_t kExitCode = 49;
  const std::vector<std::string> stat = read_stat("/proc/" + std::to_string(process));
  if (stat.size() <= kExitCode) return std::nullopt;
  const int status = std::stoi(stat[kExitCode]);
  return WIFSIGNALED(status) ? WTERMSIG(status) : 0;
}

}  // namespace timersim
