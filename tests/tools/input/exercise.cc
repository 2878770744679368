#include "tests/tools/input/exercise.h"

#include "tools/analysis/portability.h"
#include "tools/checker/update/update.h"
#include "tools/classroom/quiz/marking.h"
#include "tools/language/encoding.h"
#include "tools/language/parser.h"
#include "tools/machines/model/simulator.h"
#include "tools/views/diagnostic.h"
#include "tools/views/history.h"

namespace timersim {
namespace {

// Small enough to be reached often, and quickly.
void shrink_limits(Scenario& scenario) {
  scenario.config.max_steps = 2'000;
  scenario.limits = {.threads = 40, .timers = 40};
}

std::optional<Failure> run(Scenario& scenario, RunListener& listener) {
  shrink_limits(scenario);
  return simulate(scenario, listener);
}

bool can_be_shown(const Source& source, Span where, const std::string& message) {
  if (where.begin > where.end || where.end > source.text().size()) return false;
  const std::string shown = render(Diagnostic::at(source, where, {}, message));
  return !message.empty() && shown == printable(shown);
}

std::string exercise_on(const Source& source, const Profile& profile) {
  auto scenario = parse(source, profile);
  if (!scenario) {
    for (const auto& [where, message] : scenario.error()) {
      if (!can_be_shown(source, where, message)) return "a mistake cannot be shown";
    }
    return scenario.error().empty() ? "a file was refused without a reason" : "";
  }
  shrink_limits(*scenario);
  PortabilityWatch watch(*scenario);
  const std::optional<Failure> failure = simulate(*scenario, watch, &watch);
  if (failure) {
    if (!can_be_shown(source, failure->where, failure->message)) return "a failure cannot be shown";
    History history(*scenario);
    simulate(*scenario, history, &history);
  }

  const Source updated("updated", update_expectations(source, profile, run));
  if (!parse(updated, profile)) return "--update wrote what does not parse:\n" + updated.text();
  return "";
}

}  // namespace

std::string exercise(std::string_view bytes) {
  const Encoding encoding = detect_encoding(bytes);
  const std::optional<std::string> text = decode(bytes, encoding);
  if (!text) return "";
  if (encode(*text, encoding) != bytes) return "decoding cannot be undone";
  const Source source("input", *text);
  if (is_sheet(source)) {
    const std::string marks = mark(source).details();
    if (marks != printable(marks)) return "the marks cannot be shown";
  }
  // One of the file's profiles is enough, since the next input may have another length.
  const std::vector<const Profile*> profiles = profiles_of(source);
  return exercise_on(source, *profiles[bytes.size() % profiles.size()]);
}

}  // namespace timersim
