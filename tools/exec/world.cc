#include "tools/exec/world.h"

#include <sys/wait.h>

namespace timersim::exec {

World::World(const KernelConfig& config, std::ostream& notes, TraceWriter* trace)
    : notes_(notes), profile(config.profile), recorder(trace), kernel(config, this) {}

World::~World() {
  for (auto& [id, process] : processes) destroy(process);
  // The zombies among them have been handed to the tracer.
  while (waitpid(-1, nullptr, __WALL | WNOHANG) > 0) {
  }
}

Thread& World::add_process(pid_t real, Pid id, Process* parent) {
  Process& process = processes[id] = {.id = id, .real = real, .parent = parent};
  if (parent != nullptr) process.stand_ins = parent->stand_ins;
  return add_thread(real, first_thread_of(id), process);
}

Thread& World::add_thread(pid_t real, Tid id, Process& process) {
  model_ids_[real] = id;
  real_ids_[number_of(id)] = real;
  return threads.try_emplace(id, stops, real, id, process).first->second;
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

void World::warn_once(const std::string& message) {
  if (warnings_.insert(message).second) notes_ << "timersim: " + message + "\n" << std::flush;
}

// Stops are not upcalls, since no thread has anything to do about them.
void World::on_trace(const TraceEvent& event) {
  if (event.fact == Fact::stopped || event.fact == Fact::continued) {
    Process& process = processes.at(Pid{event.process});
    process.stopped = event.fact == Fact::stopped;
    process.news = process.stopped ? W_STOPCODE(event.signal) : __W_CONTINUED;
    stirred = true;
  }
  recorder.on_trace(event);
}

void World::on_change(const StateChange& change) { recorder.on_change(change); }

}  // namespace timersim::exec
