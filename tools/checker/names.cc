#include "tools/checker/names.h"

#include "tools/language/vocabulary.h"

namespace timersim {
namespace {

// Process ids are positive and below 2^30.
uint64_t key_of(Type type, Pid process, int id) {
  const uint64_t kind = type == Type::timer ? 0 : type == Type::descriptor ? 1 : 2;
  return kind << 62 | static_cast<uint64_t>(number_of(process)) << 32 | static_cast<uint32_t>(id);
}

}  // namespace

Names::Names(const Scenario& scenario, Tid first_thread)
    : scenario_(scenario), values_(scenario.names.size()), signalfds_(values_.size()) {
  record({Type::thread, process_led_by(first_thread), number_of(first_thread), NameId::main});
}

void Names::record(const Created& created) {
  if (created.name) {
    values_[static_cast<size_t>(*created.name)] = created.id;
    signalfds_[static_cast<size_t>(*created.name)] = created.is_signalfd;
  }
  recent_.push_back(created);
}

void Names::index_recent() const {
  for (; !recent_.empty(); recent_.pop_front()) {
    const auto& [type, process, id, name, is_signalfd] = recent_.front();
    if (name) {
      given_[key_of(type, process, id)] = *name;
    } else {
      given_.erase(key_of(type, process, id));
    }
    if (type == Type::thread) processes_[Tid{id}] = process;
  }
}

Pid Names::process_of(Tid thread) const {
  index_recent();
  const auto found = processes_.find(thread);
  return found != processes_.end() ? found->second : process_led_by(thread);
}

std::optional<NameId> Names::given_name(Type type, Pid process, int id) const {
  index_recent();
  const auto found = given_.find(key_of(type, process, id));
  return found != given_.end() ? std::optional(found->second) : std::nullopt;
}

std::optional<std::string> Names::current_name(Type type, Pid process, int id) const {
  const std::optional<NameId> name = given_name(type, process, id);
  if (!name || value_of(*name) != id) return std::nullopt;
  return scenario_.name_of(*name);
}

std::optional<std::string> Names::current_name(Tid thread) const {
  return current_name(Type::thread, process_of(thread), number_of(thread));
}

std::string Names::label(Tid thread) const {
  const auto name = given_name(Type::thread, process_of(thread), number_of(thread));
  return name ? scenario_.name_of(*name) : "thread " + std::to_string(number_of(thread));
}

std::optional<std::string> Names::signalfd_label(NameId name) const {
  if (!signalfds_[static_cast<size_t>(name)]) return std::nullopt;
  return "signalfd " + scenario_.name_of(name);
}

std::string Names::label(const TimerRef& timer) const {
  const Pid process{timer.process};
  const bool is_file = timer.kind == TimerRef::Kind::descriptor;
  if (timer.kind == TimerRef::Kind::interval) {
    if (Itimer{timer.id} == Itimer::own_alarm) return "the alarm";
    const bool is_time_of_day = timer.id > static_cast<int>(Itimer::second_virtual) &&
                                timer.id < static_cast<int>(Itimer::thread_real);
    if (is_time_of_day) return "TIMEOFDAY timer " + std::to_string(timer.id);
    return constant_name(Type::itimer, timer.id, scenario_.config.profile);
  }
  const auto name = given_name(is_file ? Type::descriptor : Type::timer, process, timer.id);
  return (is_file ? "timerfd " : "timer ") +
         (name ? scenario_.name_of(*name) : std::to_string(timer.id));
}

}  // namespace timersim
