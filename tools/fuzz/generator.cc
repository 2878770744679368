// Time is cut into rounds of ten units. Calls are made at the start of a round, and every delay
// ends on a later unit of one, so that nothing is due near a call. A line is kept only if the model
// finds the draft still fair with it.
#include "tools/fuzz/generator.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <random>

#include "tools/script/format.h"
#include "tools/script/parser.h"
#include "tools/simulator/simulator.h"
#include "tools/update/update.h"

namespace timersim {
namespace {

constexpr int kUnitsPerRound = 10;
constexpr int kRounds = 6;
constexpr int kTriesPerRound = 7;

using Choices = std::vector<std::string_view>;

// A small grammar: <x> stands for one of the choices under that letter, and repeats add weight.
const Choices& choices_for(char symbol) {
  static const std::map<char, Choices> grammar = {
      {'L',
       {"sigaction(<s>, <a>)",
        "sigaction(<s>, <a>)",
        "sigaction(<s>, catch, {flags=<A>, mask=<S>})",
        "sigprocmask(<h>, <S>)",
        "sigprocmask(<h>, <S>)",
        "sigprocmask(SIG_BLOCK, <S>)",
        "sigpending()",
        "alarm(<n>)",
        "ualarm(<d>, <i>)",
        "setitimer(ITIMER_REAL, <v><p>)",
        "setitimer(<w>, {interval=<i>})",
        "getitimer(<w><p>)",
        "timer_create(<c>, <e>) = <t>",
        "timer_settime(<t>, 0, <v><p>)",
        "timer_settime(<t>, 0, <v>)",
        "timer_settime(<t>, 0, <v>)",
        "timer_settime(<t>, TIMER_ABSTIME, {value=now+<d>, interval=<i>})",
        "timer_gettime(<t><p>)",
        "timer_getoverrun(<t>)",
        "timer_delete(<t>)",
        "timerfd_create(<c>, <F>) = f",
        "timerfd_settime(f, 0, <v><p>)",
        "timerfd_gettime(f<p>)",
        "read(f)",
        "close(f)",
        "clock_gettime(CLOCK_MONOTONIC<p>)",
        "clock_getres(<c>)",
        "nanosleep(<d><p>)",
        "clock_nanosleep(<c>, 0, <d>)",
        "usleep(<d>)",
        "slow_read(<d>)",
        "pause()",
        "sigsuspend(<S>)",
        "sigwaitinfo(<S>)",
        "sigtimedwait(<S>, <d>)",
        "sigtimedwait(<S>, 0<p>)",
        "kill(<P>, <s>)",
        "kill(child, <k>)",
        "tgkill(<T>, <s>)",
        "sigqueue(<P>, <s>, <n>)",
        "raise(<s>)",
        "fork() = child",
        "pthread_create() = worker",
        "exec()",
        "exit(<n>)",
        "pthread_exit()",
        "waitpid(child)",
        "setrlimit(RLIMIT_SIGPENDING, <n>)",
        "sysconf(_SC_DELAYTIMER_MAX)",
        "count(<s>)",
        "sleep(0)",
        "compute(1ms)"}},
      {'W', {"", "", "", "child: ", "worker: "}},
      {'P', {"main", "child"}},
      {'T', {"main", "child", "worker"}},
      {'t', {"t", "u"}},
      {'s', {"SIGALRM", "SIGALRM", "SIGRTMIN", "SIGRTMIN", "SIGUSR1", "SIGCHLD"}},
      {'k', {"SIGSTOP", "SIGCONT", "SIGKILL", "0", "65"}},
      {'S', {"[<s>]", "[<s>, <s>]", "[SIGALRM, SIGRTMIN, SIGUSR1]", "[]"}},
      {'a', {"catch", "catch", "SIG_IGN", "SIG_DFL"}},
      {'A', {"SA_RESTART", "SA_NODEFER", "SA_RESETHAND", "0"}},
      {'h', {"SIG_BLOCK", "SIG_UNBLOCK", "SIG_UNBLOCK", "SIG_SETMASK", "7"}},
      {'w', {"ITIMER_REAL", "ITIMER_REAL", "ITIMER_VIRTUAL", "ITIMER_PROF", "3"}},
      {'c',
       {"CLOCK_MONOTONIC", "CLOCK_MONOTONIC", "CLOCK_REALTIME", "CLOCK_BOOTTIME",
        "CLOCK_MONOTONIC_RAW", "99"}},
      {'e',
       {"NULL", "{signo=<s>, value=<n>}", "{signo=<s>}", "{notify=SIGEV_NONE}", "{signo=65}",
        "{notify=SIGEV_THREAD_ID, signo=<s>, thread=<T>}", "BADPTR"}},
      {'v',
       {"{value=<d>}", "{value=<d>, interval=<i>}", "{value=<d>, interval=<i>}",
        "{value=<d>, interval=<i>}", "{interval=<i>}", "{value=-1s}", "NULL"}},
      {'F', {"0", "TFD_NONBLOCK", "TFD_NONBLOCK|TFD_CLOEXEC"}},
      {'p', {"", "", "", "", ", NULL", ", BADPTR"}},
      {'n', {"0", "3", "60"}},
  };
  return grammar.at(symbol);
}

class Dice {
 public:
  Dice(uint64_t seed, Duration unit) : random_(seed), unit_(unit) {}

  std::string expand(std::string_view pattern) {
    const size_t at = pattern.find('<');
    if (at == std::string_view::npos) return std::string(pattern);
    std::string text(pattern.substr(0, at));
    text += choose(pattern[at + 1]);
    return text + expand(pattern.substr(at + 3));
  }

 private:
  int64_t below(size_t limit) { return static_cast<int64_t>(random_() % limit); }

  std::string choose(char symbol) {
    if (symbol == 'i') return format_duration(unit_ * (kUnitsPerRound * (below(4) > 0 ? 1 : 2)));
    if (symbol != 'd') return expand(choices_for(symbol)[below(choices_for(symbol).size())]);
    const int64_t rounds = below(3) / 2;
    return format_duration(unit_ * (rounds * kUnitsPerRound + 2 + below(kUnitsPerRound - 2)));
  }

  std::mt19937_64 random_;
  Duration unit_;
};

// Looks for whatever a real kernel would settle by a race.
class Referee : public RunListener, public TraceListener {
 public:
  Referee(Duration round, Reach* reach) : round_(round), reach_(reach) {}

  bool fair = true;

  bool on_failure(const Failure& failure) override {
    // A bare call that fails is as good a test as any.
    const bool is_late =
        failure.kind == Failure::Kind::mismatch && failure.expected.starts_with('@');
    using enum Failure::Kind;
    fair = fair && !is_late && (failure.kind == mismatch || failure.kind == unclaimed);
    return fair;
  }

  void on_observed(const Observation& observation, Instant time) override {
    if (const auto* started = std::get_if<CallStarted>(&observation)) {
      const CallId id = started->invocation.call->spec->id;
      fair = fair && time != slow_at_;
      if (id == CallId::exec || id == CallId::fork || id == CallId::compute) slow_at_ = time;
      begin_cause(time);
      if (reach_ != nullptr) reach_->calls.insert(started->invocation.call->spec->name);
    } else if (std::holds_alternative<CallReturned>(observation) && time != cause_time_) {
      begin_cause(time);  // A time-out.
    }
  }

  void on_trace(const TraceEvent& event) override {
    if (event.clause && reach_ != nullptr) reach_->clauses.insert(event.clause->id);
    if (event.fact == Fact::armed) {
      // Skipped expiries keep their unit, so no two timers may ever share one.
      fair = fair && claim_phase(event.time + event.value);
    }
    if (event.fact == Fact::killed || event.fact == Fact::exited) slow_at_ = event.time;
    if (event.fact == Fact::expired) begin_cause(event.time);
    // Which of two threads runs first is up to the scheduler.
    if (event.fact == Fact::queued && event.thread != 0) woken_.insert(event.thread);
    fair = fair && woken_.size() <= 1;
  }

  void on_reached(const Statement& statement) override {
    const auto* const call = std::get_if<Call>(&statement.action);
    if (call == nullptr || call->spec->kind != CallKind::waits || call->arguments.empty()) return;
    Duration delay;
    if (const auto* time = std::get_if<TimeArgument>(&call->arguments.back())) {
      delay = Timespec{time->seconds, time->fraction}.duration();
    }
    const Type last = call->spec->parameters.back().type;
    if (last == Type::duration || last == Type::microseconds) {
      delay =
          (last == Type::duration ? 1_ns : 1_us) * std::get<Operand>(call->arguments.back()).number;
    }
    fair = fair && (delay.is_zero() || claim_phase(Instant(delay)));
  }

 private:
  void begin_cause(Instant time) {
    cause_time_ = time;
    woken_.clear();
  }
  // Only an alarm, which is due long after the end, falls on the start of a round.
  bool claim_phase(Instant due) {
    const Duration phase = due.since_zero() - due.since_zero().rounded_down(round_);
    return phase.is_zero() ? due.since_zero() > round_ * (kRounds + 1)
                           : phases_.insert(phase).second;
  }

  Duration round_;
  Reach* reach_;
  Instant cause_time_;
  Instant slow_at_ = Instant::never();  // fork, exec, computing and dying each end a round.
  std::set<Duration> phases_;
  std::set<int> woken_;
};

}  // namespace

Generator::Generator(const Profile& profile, Duration tolerance)
    : profile_(profile), unit_(std::max(tolerance * 2, 1_ms).rounded_up(1_ms)) {}

std::string Generator::text_of(const Draft& draft) const {
  return fmt::format("profile {}\n{}\nwait until {}\n", profile_.name, fmt::join(draft, "\n"),
                     format_duration(unit_ * kUnitsPerRound * kRounds));
}

bool Generator::is_fair(const Draft& draft, Reach* reach) const {
  const Source source("draft", text_of(draft));
  auto scenario = parse(source, profile_);
  if (!scenario) return false;
  scenario->config.max_steps = 2000;
  Referee referee(unit_ * kUnitsPerRound, reach);
  return !simulate(*scenario, referee, &referee) && referee.fair;
}

Draft Generator::generate(uint64_t seed, Reach& reach) const {
  Dice dice(seed, unit_);
  Draft draft;
  const auto offer = [&](int round, std::string_view pattern) {
    draft.push_back(fmt::format("@{} {}", format_duration(unit_ * kUnitsPerRound * round),
                                dice.expand(pattern)));
    if (!is_fair(draft)) draft.pop_back();
  };
  for (const char* opening :
       {"sigaction(SIGALRM, catch)", "sigaction(SIGRTMIN, <a>)", "sigprocmask(SIG_BLOCK, <S>)",
        "timer_create(<c>, <e>) = t", "timer_settime(t, 0, <v>)"}) {
    offer(0, opening);
  }
  for (int round = 0; round < kRounds; ++round) {
    for (int tries = 0; tries < kTriesPerRound; ++tries) offer(round, "<W><L>");
  }
  is_fair(draft, &reach);
  return draft;
}

std::optional<std::string> Generator::complete(const Draft& draft) const {
  if (draft.empty() || !is_fair(draft)) return std::nullopt;
  const auto run = [](Scenario& scenario, RunListener& listener) {
    return simulate(scenario, listener);
  };
  const Source source("draft", update_expectations(Source("draft", text_of(draft)), profile_, run));
  auto scenario = parse(source, profile_);
  RunListener nobody;
  return scenario && !run(*scenario, nobody) ? std::optional(source.text()) : std::nullopt;
}

}  // namespace timersim
