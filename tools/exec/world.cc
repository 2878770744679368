#include "tools/exec/world.h"

#include <elf.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstring>

#include "tools/exec/real/launch.h"
#include "tools/exec/stand_in.h"

namespace timersim::exec {

World::World(const KernelConfig& config, const Options& its_options, std::ostream& notes,
             TraceWriter* trace)
    : notes_(notes),
      random_(its_options.seed.value_or(0)),
      profile(config.profile),
      options(its_options),
      recorder(trace),
      kernel(config, this),
      stamps(clock_desk, config.realtime_at_start) {}

World::~World() {
  for (auto& [id, process] : processes) destroy(process);
  // The zombies among them have been handed to the tracer.
  while (waitpid(-1, nullptr, __WALL | WNOHANG) > 0) {
  }
}

Thread& World::add_process(pid_t real, Pid id, const Process* parent) {
  Process& process = processes[id] = {.id = id, .real = real, .started = kernel.now()};
  process.user = parent != nullptr ? parent->user : getuid();
  if (parent != nullptr) {
    process.maker = parent->id;
    process.vdso = parent->vdso;
    process.runs_python = parent->runs_python;
    process.dumpable = parent->dumpable;
    process.stand_ins = parent->stand_ins;
    process.attachments = parent->attachments;
  }
  return add_thread(real, first_thread_of(id), process);
}

Thread& World::add_thread(pid_t real, Tid id, Process& process) {
  model_ids_[real] = id;
  real_ids_[number_of(id)] = real;
  return threads.try_emplace(id, stops, real, id, process).first->second;
}

// The real vDSO would read the host's clock.
void World::prepare_program(Thread& thread) {
  constexpr size_t kRandomBytes = 16;
  Tracee& tracee = thread.tracee;
  Process& process = thread.process;
  const std::map<uint64_t, Address> entries = auxiliary_vector_of(tracee);
  process.vdso = 0;
  if (const auto place = entries.find(AT_SYSINFO_EHDR); place != entries.end()) {
    if (!habits.own_filters && options.steering == nullptr)
      process.vdso = clock_desk.vdso().map_into(tracee);
    std::array<uint64_t, 2> entry = {AT_SYSINFO_EHDR};
    point_to_own_vdso(process, entry);
    tracee.write(place->second, entry);
  }
  if (const auto place = entries.find(AT_RANDOM); place != entries.end() && options.seed) {
    const Address bytes = tracee.read<Elf64_auxv_t>(place->second).value().a_un.a_val;
    tracee.write(bytes, random_bytes(kRandomBytes).data(), kRandomBytes);
  }
  const std::string program = executable_of(tracee.id());
  process.runs_python = program.substr(program.rfind('/') + 1).starts_with("python");
  process.dumpable = true;
}

void World::destroy(Process& process) {
  if (std::exchange(process.ended, true)) return;
  if (!stops.end_of(process.real)) kill(process.real, SIGKILL);
  stops.await_end(process.real);
  std::erase_if(threads, [&](const auto& entry) { return &entry.second.process == &process; });
  process.stand_ins.clear();
  process.borrows_memory = false;
  stirred = true;
}

Tid World::model_id(pid_t real) const {
  const auto found = model_ids_.find(real);
  return found != model_ids_.end() ? found->second : kNobody;
}

pid_t World::real_id(int model) const {
  const auto found = real_ids_.find(model);
  return found != real_ids_.end() ? found->second : 0;
}

Thread* World::find_thread(pid_t real) {
  const auto found = threads.find(model_id(real));
  return found != threads.end() && found->second.tracee.id() == real ? &found->second : nullptr;
}

Duration World::read_clock(ClockId clock) const {
  // A thread that has just ended in the model may still be listed here.
  for (const auto& [id, thread] : threads) {
    if (kernel.is_alive(id)) return kernel.readings(id, clock).now;
  }
  return {};
}

std::string World::random_bytes(size_t count) {
  std::string bytes(count, '\0');
  for (size_t done = 0; done < count; done += sizeof(uint64_t)) {
    const uint64_t word = random_();
    std::memcpy(&bytes[done], &word, std::min(sizeof word, count - done));
  }
  return bytes;
}

void World::warn_once(const std::string& message) {
  if (warnings_.insert(message).second) notes_ << "timersim: " + message + "\n" << std::flush;
}

// What is not an upcall, since no thread has anything to do about it.
void World::on_trace(const TraceEvent& event) {
  const Fact fact = event.fact;
  const bool is_job_control = fact == Fact::stopped || fact == Fact::continued;
  if (is_job_control || fact == Fact::exited || fact == Fact::killed) {
    Process& process = processes.at(Pid{event.process});
    const CpuUsage usage = kernel.cpu_usage(first_thread_of(process.id), Kernel::Extent::process);
    signal_details.note_child(event.process, {process.real, process.user, usage});
    if (is_job_control) {
      process.stopped = fact == Fact::stopped;
      process.news = process.stopped ? W_STOPCODE(event.signal) : __W_CONTINUED;
      stirred = true;
    }
  } else if (fact == Fact::queued) {
    note_new_signal(processes.at(Pid{event.process}));
  } else if (fact == Fact::clock_set) {
    clock_desk.note_that_a_clock_was_set();
  }
  if (options.steering != nullptr) options.steering->on_trace(event);
  recorder.on_trace(event);
}

void World::on_change(const StateChange& change) { recorder.on_change(change); }

void point_to_own_vdso(const Process& process, std::span<uint64_t> auxiliary_vector) {
  for (size_t i = 0; i + 1 < auxiliary_vector.size(); i += 2) {
    if (auxiliary_vector[i] != AT_SYSINFO_EHDR) continue;
    if (process.vdso == 0) auxiliary_vector[i] = AT_IGNORE;
    auxiliary_vector[i + 1] = process.vdso;
  }
}

}  // namespace timersim::exec
