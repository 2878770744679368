#include "tools/exec/explore/workers.h"

#include <sched.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <deque>
#include <span>

#include "tools/exec/source/byte_reader.h"

namespace timersim::exec {
namespace {

// A trial is passed back as its bytes: the figures, and then each list after its length.
template <typename Visit>
void for_each_list(Trial& trial, Visit visit) {
  visit(trial.made);
  visit(trial.proposals);
  for (std::string* text : {&trial.out, &trial.err, &trial.notes, &trial.trouble}) visit(*text);
}

std::string encode_trial(Trial trial) {
  std::string bytes;
  const auto append = [&](const auto* first, size_t count) {
    bytes.append(reinterpret_cast<const char*>(first), count * sizeof *first);
  };
  append(&trial.figures, 1);
  for_each_list(trial, [&](const auto& list) {
    const size_t size = list.size();
    append(&size, 1);
    append(list.data(), size);
  });
  return bytes;
}

Trial decode_trial(std::string_view bytes) {
  ByteReader reader(bytes);
  Trial trial{reader.read<Trial::Figures>()};
  for_each_list(trial, [&]<typename List>(List& list) {
    list.resize(reader.read<size_t>());
    for (auto& item : list) item = reader.read<typename List::value_type>();
  });
  return trial;
}

std::vector<int> list_usable_cpus() {
  cpu_set_t set = {};
  sched_getaffinity(0, sizeof set, &set);
  std::vector<int> cpus;
  for (int cpu = 0; cpu < CPU_SETSIZE; ++cpu) {
    if (CPU_ISSET(cpu, &set)) cpus.push_back(cpu);
  }
  return cpus;
}

struct Worker {
  pid_t id;  // 0 once it has ended.
  int report;
  size_t slot;
  bool has_succeeded = false;
};

// A tracer stays on the CPU where it starts, so two must not start on the same one.
[[noreturn]] void work(const Program& program, SharedInput& input, const Plan& plan, int report,
                       std::optional<int> cpu) try {
  if (cpu) {
    cpu_set_t own = {};
    CPU_SET(*cpu, &own);
    sched_setaffinity(0, sizeof own, &own);
  }
  write_all(report, encode_trial(run_trial(program, input, plan)));
  _exit(0);
} catch (...) {
  _exit(1);
}

class Crew {
 public:
  Crew(const Program& program, SharedInput& input, size_t jobs)
      : program_(program), input_(input), jobs_(jobs) {
    for (size_t slot = 0; slot < jobs; ++slot) free_slots_.push_back(slot);
  }
  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;
  ~Crew() {
    while (free_slots_.size() < jobs_) await_one();
    for (const Worker& worker : workers_) close(worker.report);
    std::signal(SIGCHLD, old_child_action_);
  }

  // Each report that waits for an earlier one holds a descriptor.
  bool has_room() const { return !free_slots_.empty() && workers_.size() < jobs_ + 64; }
  bool is_idle() const { return workers_.empty(); }

  void start(const Plan& plan) {
    const int report = make_memory_file();
    const size_t slot = free_slots_.back();
    const pid_t parent = getpid();
    const pid_t id = fork();
    if (id < 0) throw CannotRun{std::string("cannot start a run: ") + std::strerror(errno)};
    if (id == 0) {
      prctl(PR_SET_PDEATHSIG, SIGKILL);
      if (getppid() != parent) _exit(1);
      std::signal(SIGCHLD, old_child_action_);
      const bool fills_machine = jobs_ >= cpus_.size() && !cpus_.empty();
      work(program_, input_, plan, report,
           fills_machine ? std::optional(cpus_[slot % cpus_.size()]) : std::nullopt);
    }
    free_slots_.pop_back();
    workers_.push_back({id, report, slot});
  }

  // The oldest trial, if it has ended. Otherwise this waits for any to end.
  std::optional<Trial> collect() {
    const Worker oldest = workers_.front();
    if (oldest.id != 0) {
      await_one();
      return std::nullopt;
    }
    workers_.pop_front();
    Trial trial = oldest.has_succeeded ? decode_trial(contents_of(oldest.report))
                                       : Trial{.trouble = "the tracer of a run was killed"};
    close(oldest.report);
    return trial;
  }

 private:
  void await_one() {
    int status = 0;
    const auto worker = std::ranges::find(workers_, wait(&status), &Worker::id);
    if (worker == workers_.end()) return;
    *worker = {0, worker->report, worker->slot, status == 0};
    free_slots_.push_back(worker->slot);
  }

  const Program& program_;
  SharedInput& input_;
  const size_t jobs_;
  const std::vector<int> cpus_ = list_usable_cpus();
  const sighandler_t old_child_action_ = std::signal(SIGCHLD, SIG_DFL);  // It may be ignored.
  std::vector<size_t> free_slots_;
  std::deque<Worker> workers_;
};

}  // namespace

size_t usable_cpus() { return std::max<size_t>(list_usable_cpus().size(), 1); }

void run_trials(const Program& program, SharedInput& input, size_t jobs,
                const std::function<std::optional<Plan>()>& next,
                const std::function<bool(Trial&)>& take) {
  Crew crew(program, input, jobs);
  for (bool has_more = true;;) {
    while (has_more && crew.has_room()) {
      const std::optional<Plan> plan = next();
      has_more = plan.has_value();
      if (plan) crew.start(*plan);
    }
    if (crew.is_idle()) return;
    if (std::optional<Trial> trial = crew.collect(); trial && !take(*trial)) return;
  }
}

}  // namespace timersim::exec
