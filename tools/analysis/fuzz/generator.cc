// Lines are offered at random, and one is kept only if the race detector accepts the draft with it.
#include "tools/analysis/fuzz/generator.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <span>

#include "tools/checker/update/update.h"
#include "tools/language/format.h"
#include "tools/language/parser.h"
#include "tools/machines/model/simulator.h"

namespace timersim {
namespace {

constexpr int kTriesPerRound = 7;

// Each draft keeps to one topic, so that it gets deep enough into a rule to tell two kernels apart.
struct Topic {
  std::string_view call;
  std::vector<std::string_view> opening;
  std::string_view handler_ends_with = "<last handler call>";
};

// Those that set a clock come last.
constexpr size_t kClockSettingTopics = 2;

const std::vector<Topic>& all_topics() {
  static const std::vector<Topic> topics = {
      {"<call>", {"timer_create(<clock>, <event>) = t", "timer_settime(t, 0, <setting>)"}},
      {"<call>",
       {"timer_create(<clock>, <event>) = t", "timer_settime(t, 0, <setting>)", "<process call>"}},
      {"<overrun call>",
       {"sigprocmask(SIG_BLOCK, <all>)", "timer_create(CLOCK_MONOTONIC, {signo=<signal>}) = t",
        "timer_settime(t, 0, {value=<delay>, interval=<interval>})"}},
      {"<cpu call>",
       {"sigaction(SIGVTALRM, catch)", "sigaction(SIGPROF, catch)", "pthread_create() = worker",
        "timer_create(<clock>, <event>) = t", "timer_settime(t, 0, <setting>)",
        "timer_create(<cpu clock>, <event>) = c", "timer_settime(c, 0, <cpu setting>)"}},
      {"<descriptor call>",
       {"sigprocmask(SIG_BLOCK, <set>)", "signalfd(-1, <set>, <signalfd flags>) = s",
        "timerfd_create(CLOCK_MONOTONIC, <file flags>) = f",
        "timer_create(CLOCK_MONOTONIC, {signo=<signal>}) = t", "timer_settime(t, 0, <setting>)",
        "<process call>"}},
      {"<jump call>",
       {"timer_create(CLOCK_MONOTONIC, {signo=<signal>}) = t", "timer_settime(t, 0, <setting>)"},
       "siglongjmp(<bit>)"},
      {"<thread call>",
       {"pthread_create() = worker", "timer_create(CLOCK_MONOTONIC, {signo=<signal>}) = t",
        "timer_settime(t, 0, <setting>)", "worker: compute(<work>)"}},
      {"<limit call>", {"sigaction(SIGXCPU, catch)", "<process call>"}},
      {"<slack call>", {"prctl(PR_SET_TIMERSLACK, 20us)"}},
      {"<tai call>",
       {"timer_create(CLOCK_TAI, <event>) = t", "timer_settime(t, TIMER_ABSTIME, <deadline>)"}},
      {"<clock call>",
       {"timer_create(CLOCK_REALTIME, <event>) = t", "timer_settime(t, TIMER_ABSTIME, <deadline>)",
        "timerfd_create(CLOCK_REALTIME, <file flags>) = f"}},
  };
  return topics;
}

const std::vector<Topic>& topics_with_races() {
  static const std::vector<Topic> topics = {
      {"<tie call>",
       {"timer_create(<clock>, {signo=<signal>}) = t", "sigaction(SIGUSR1, catch)",
        "timer_create(<clock>, <event>) = u", "timer_settime(t, 0, <setting>)"}},
      {"<tie call>",
       {"timer_create(CLOCK_MONOTONIC, {signo=<signal>}) = t", "pthread_create() = worker",
        "timer_create(CLOCK_REALTIME, <event>) = u", "timer_settime(t, 0, <setting>)"}},
      {"<wake call>",
       {"timer_create(CLOCK_MONOTONIC, {signo=<signal>}) = t", "signalfd(-1, <all>, 0) = s",
        "timerfd_create(CLOCK_MONOTONIC, 0) = f", "pthread_create() = worker", "<process call>",
        "timerfd_settime(f, 0, {value=<delay>, interval=<interval>})"}},
      {"<life call>",
       {"timer_create(CLOCK_MONOTONIC, {signo=<signal>}) = t", "sigaction(SIGCHLD, <action>)",
        "fork() = child", "<process call>"}},
      all_topics()[all_topics().size() - 2],
      all_topics().back(),
  };
  return topics;
}

}  // namespace

Generator::Generator(const Profile& profile, Duration tolerance, bool may_set_clock, bool has_races)
    : profile_(profile),
      grid_{std::max(tolerance * 2, 1_ms).rounded_up(2_ms), profile.tick_length(), has_races},
      may_set_clock_(may_set_clock) {}

std::string Generator::text_of(const Draft& draft) const {
  const bool is_built_in = find_profile(profile_.name) != nullptr;
  return fmt::format("{} {}\n{}\nwait until {}\n",
                     is_built_in ? "profile" : "# For the profile file of", profile_.name,
                     fmt::join(draft, "\n"), format_duration(grid_.length()));
}

bool Generator::is_acceptable(const Draft& draft, Reach* reach) const {
  const Source source("draft", text_of(draft));
  auto scenario = parse(source, profile_);
  if (!scenario) return false;
  scenario->config.max_steps = 2000;
  RaceDetector detector(grid_, reach);
  return !simulate(*scenario, detector, &detector) && detector.accepts();
}

Draft Generator::generate(uint64_t seed, Reach& reach) const {
  Grammar grammar(seed, grid_);
  Draft draft;
  const auto offer = [&](int round, std::string_view pattern) {
    draft.push_back(
        fmt::format("@{} {}", format_duration(grid_.round() * round), grammar.expand(pattern)));
    if (!is_acceptable(draft)) draft.pop_back();
  };

  const std::vector<Topic>& topics = grid_.has_races ? topics_with_races() : all_topics();
  const size_t for_any_machine = topics.size() - kClockSettingTopics;
  const size_t choice = grammar.below(may_set_clock_ ? topics.size() : for_any_machine);
  const Topic& topic = topics[choice];
  if (choice >= for_any_machine) draft.emplace_back("user root");
  offer(0, "sigaction(SIGALRM, catch)");
  offer(0, topic.opening.front());
  offer(0, "sigaction(SIGRTMIN, <action>)");
  offer(0, "sigprocmask(SIG_BLOCK, <set>)");
  for (const std::string_view line : std::span(topic.opening).subspan(1)) offer(0, line);
  draft.push_back(grammar.expand(
      fmt::format("handler h {{\n  <handler call>\n  {}\n}}", topic.handler_ends_with)));
  if (!complete(draft)) draft.pop_back();
  if (grammar.below(2) == 0) offer(0, "sigaction(<signal>, h)");

  for (int round = 0; round < grid_.rounds(); ++round) {
    for (int tries = 0; tries < kTriesPerRound; ++tries) {
      offer(round, fmt::format("<who>{}", grammar.below(3) == 0 ? "<call>" : topic.call));
    }
  }
  // The language cannot expect just anything: a handler's call may be cut off in only some rounds.
  while (!complete(draft)) draft.pop_back();
  is_acceptable(draft, &reach);
  return draft;
}

std::optional<std::string> Generator::complete(const Draft& draft) const {
  if (draft.empty() || !is_acceptable(draft)) return std::nullopt;
  if (grid_.has_races) return text_of(draft);
  const auto run = [](Scenario& scenario, RunListener& listener) {
    return simulate(scenario, listener);
  };
  const Source source("draft", update_expectations(Source("draft", text_of(draft)), profile_, run));
  return holds_on_model(source, profile_) ? std::optional(source.text()) : std::nullopt;
}

}  // namespace timersim
