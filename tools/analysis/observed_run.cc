#include "tools/analysis/observed_run.h"

#include <fmt/format.h>

#include <utility>

#include "tools/language/format.h"
#include "tools/language/parser.h"
#include "tools/machines/model/simulator.h"

namespace timersim {
namespace {

class Observer : public RunListener {
 public:
  Observer(const Scenario& scenario, ObservedRun& run) : scenario_(scenario), run_(run) {}

  void on_begin(const Names& names) override { names_ = &names; }
  bool on_failure(const Failure& /*failure*/) override { return true; }

  void on_observed(const Observation& observation, Instant time) override {
    if (const auto* returned = std::get_if<CallReturned>(&observation)) {
      const Call& call = *returned->invocation.call;
      const OutcomeReader reader(scenario_, *names_, returned->invocation.process);
      // Ids are arbitrary, so they count only where the file cares.
      const bool hides_id = call.spec->creates() && call.fields.fields.empty();
      Happening& it = add(scenario_.source->position_of(call.span).line,
                          std::string(scenario_.source->text(call.span)),
                          reader.result_text(call, returned->outcome), reader,
                          hides_id ? Outcome{} : returned->outcome, time);
      it.has_unread_fields = returned->outcome.error != 0 && call.fields.fields.empty();
    } else if (const auto* event = std::get_if<ThreadEvent>(&observation)) {
      const std::string signal = scenario_.config.profile.signals().name_of(event->info.signal);
      const bool killed = event->kind == Expect::Kind::killed;
      const bool callback = event->kind == Expect::Kind::callback;
      add(0, callback ? "callback" : "event of " + names_->label(event->thread),
          callback ? "callback" : (killed ? "killed " : "") + signal,
          OutcomeReader(scenario_, *names_, event->process),
          killed ? Outcome{} : Outcome::of_signal(event->info), time);
    }
  }

 private:
  Happening& add(size_t line, const std::string& subject, std::string result,
                 const OutcomeReader& reader, const Outcome& outcome, Instant time) {
    Happening it{{std::move(result)}, {Happening::Part{}}, time, run_.happenings.size()};
    for (const FieldValue& field : outcome.fields) {
      it.cell.push_back(
          fmt::format("{}={}", name_of(field.field), reader.value_text(field, outcome)));
      Happening::Part& part = it.parts.emplace_back();
      const Type type = type_of(field.field);
      if (type == Type::duration || type == Type::reading) part.time = field.value;
      const bool is_id = field.field == Field::payload && outcome.find(Field::timer) == field.value;
      if (is_id || field.field == Field::code) part.incidental = field.field;
    }
    it.cell.push_back("@" + format_time(time));
    it.parts.push_back({time.since_zero().ns()});
    return run_.happenings[{line, subject, counts_[{line, subject}]++}] = std::move(it);
  }

  const Scenario& scenario_;
  ObservedRun& run_;
  const Names* names_ = nullptr;
  std::map<std::pair<size_t, std::string>, int64_t> counts_;
};

}  // namespace

std::string Happening::Key::name() const {
  return line == 0 || earlier > 0 ? fmt::format("{}, number {}", subject, earlier + 1) : subject;
}

const Happening* ObservedRun::find(const Happening::Key& key) const {
  const auto found = happenings.find(key);
  return found != happenings.end() ? &found->second : nullptr;
}

Happening::Cell ObservedRun::cell(const Happening::Key& key) const {
  const Happening* const found = find(key);
  return found != nullptr ? found->cell : Happening::Cell{};
}

std::unique_ptr<RunListener> make_observer(const Scenario& scenario, ObservedRun& run) {
  return std::make_unique<Observer>(scenario, run);
}

std::optional<ObservedRun> observe_run(const Source& source, const Profile& profile,
                                       const SetLimits& set_limits) {
  auto scenario = parse(source, profile);
  if (!scenario) return std::nullopt;
  set_limits(*scenario);
  ObservedRun run{.tick = scenario->config.profile.tick_length()};
  Observer observer(*scenario, run);
  run.cut_short = simulate(*scenario, observer).has_value();
  return run;
}

}  // namespace timersim
