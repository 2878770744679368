#include "tools/views/export/c_values.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <vector>

#include "tools/language/vocabulary.h"
#include "tools/views/export/c_text.h"

namespace timersim {
namespace {

bool is_listed(std::string_view list, const std::string& word) {
  return list.find(" " + word + " ") != std::string_view::npos;
}

constexpr std::string_view kEverywhere =
    " SIGHUP SIGINT SIGQUIT SIGILL SIGABRT SIGFPE SIGKILL SIGSEGV SIGPIPE SIGALRM SIGTERM SIGUSR1"
    " SIGUSR2 SIGCHLD SIGCONT SIGSTOP SIGTSTP SIGTTIN SIGTTOU SIGBUS SIG_BLOCK SIG_UNBLOCK"
    " SIG_SETMASK SIG_DFL SIG_IGN CLOCK_REALTIME SIGEV_SIGNAL SIGEV_NONE SI_TIMER SI_USER SI_QUEUE"
    " RLIMIT_CPU RUSAGE_SELF RUSAGE_CHILDREN ";
constexpr std::string_view kOnlyOnLinux =
    " RLIMIT_SIGPENDING RUSAGE_THREAD PR_SET_TIMERSLACK PR_GET_TIMERSLACK SIGEV_THREAD_ID SI_KERNEL"
    " SI_TKILL ";

}  // namespace

void Needs::on_linux(std::string_view what) {
  skips.emplace("!defined __linux__", fmt::format("only Linux has {}", what));
}

void Needs::constant(const std::string& name) {
  if (is_listed(kOnlyOnLinux, name)) {
    on_linux(name);
  } else if (!is_listed(kEverywhere, name)) {
    skips.emplace("!defined " + name, "the system has no " + name);
  }
}

void Needs::posix_option(const std::string& name) {
  skips.emplace(fmt::format("defined {0} && {0} < 0", name), "the system has no " + name);
}

std::string CValues::name(NameId id) const {
  const std::string& word = scenario_.name_of(id);
  const bool is_ascii = plain_text(word) == word;
  return "my_" + (is_ascii ? word : std::to_string(static_cast<uint32_t>(id)));
}

std::string CValues::signal(Number number) {
  const SignalTable& table = scenario_.config.profile.signals();
  if (number < 1 || number > SignalSet::kHighest) return c_integer(number);
  const auto signo = static_cast<Signal>(number);
  needs_.signals.add(signo);
  const auto& range = table.real_time;
  if (signo >= range.min && signo <= range.max && range.min > 0) {
    // Systems have different numbers of these, so count from the nearer end.
    needs_.constant("SIGRTMIN");
    const int above = signo - range.min;
    const int below = range.max - signo;
    if (above <= below) return above == 0 ? "SIGRTMIN" : fmt::format("SIGRTMIN + {}", above);
    return below == 0 ? "SIGRTMAX" : fmt::format("SIGRTMAX - {}", below);
  }
  std::string word = table.name_of(signo);
  if (!word.starts_with("SIG") || word.starts_with("SIGRT")) return c_integer(number);
  if (is_listed(" SIGSTOP SIGTSTP SIGTTIN SIGTTOU ", word)) needs_.use("PROCESSES");
  needs_.constant(word);
  return word;
}

std::string CValues::signal_list(SignalSet set) {
  std::vector<std::string> members;
  set.for_each([&](Signal member) { members.push_back(signal(member)); });
  return fmt::format("{}", fmt::join(members, ", "));
}

std::string CValues::signal_set(SignalSet set) {
  return fmt::format("TS_SIGSET({}{}0)", signal_list(set), set.empty() ? "" : ", ");
}

std::string CValues::constant(Type type, int64_t number) {
  std::string word = constant_name(type, number, scenario_.config.profile);
  const bool is_of_aix = type == Type::itimer && number > static_cast<int>(Itimer::profiling);
  if (word == std::to_string(number) || is_of_aix) return c_integer(number);
  if (type == Type::itimer && Itimer(number) != Itimer::real) needs_.use("CPU");
  needs_.constant(word);
  return word;
}

std::string CValues::flags(CallId call, int64_t bits) {
  const std::string_view prefix = call == CallId::sigaction         ? "SA_"
                                  : call == CallId::signalfd        ? "SFD_"
                                  : call == CallId::timerfd_settime ? "TFD_TIMER_"
                                  : call == CallId::timerfd_create  ? "TFD_"
                                                                    : "TIMER_";
  const Type type = call == CallId::sigaction ? Type::action_flags : Type::flags;
  std::vector<std::string> words;
  for (const std::string& word : constant_names(type)) {
    const int64_t bit = find_constant(type, word, scenario_.config.profile).value_or(0);
    if (!word.starts_with(prefix) || bits < 0 || (bits & bit) == 0) continue;
    if (type == Type::action_flags && word != "SA_SIGINFO") needs_.constant(word);
    words.push_back(word);
    bits &= ~bit;
  }
  if (bits != 0 || words.empty()) words.push_back(c_integer(static_cast<int32_t>(bits)));
  return fmt::format("{}", fmt::join(words, " | "));
}

std::string CValues::clock(const Argument& argument) {
  if (const auto* cpu = std::get_if<CpuClockArgument>(&argument)) {
    needs_.use("CPU");
    needs_.use("OTHERS_CPU_CLOCKS");
    needs_.use("PROCESSES");
    needs_.posix_option("_POSIX_CPUTIME");
    return fmt::format("ts_cpuclock(c, {}, {:d})", name(cpu->owner.name.value_or(NameId::main)),
                       cpu->of_thread);
  }
  using enum ClockId;
  const int64_t number = std::get<Operand>(argument).number;
  const auto id = ClockId(number);
  std::string word = constant(Type::clock, number);
  if (id == process_cputime || id == thread_cputime || number < 0) needs_.use("CPU");
  if (id == realtime_coarse || id == monotonic_coarse) needs_.use("ON_TICK");
  if ((id == realtime_alarm || id == boottime_alarm) && !scenario_.config.root) {
    needs_.use("UNPRIVILEGED");
  }
  if (id > thread_cputime && word.starts_with("CLOCK_")) {
    needs_.on_linux(word);
    needs_.use("OTHER_CLOCKS");
  }
  return word;
}

std::string CValues::timer(const Operand& operand) {
  needs_.use("TIMERS");
  if (operand.name) return fmt::format("ts_timer(c, {})", name(*operand.name));
  needs_.on_linux("timer ids that are plain numbers");
  needs_.use("PROCESSES");
  return fmt::format("(timer_t)(intptr_t){}", operand.number);
}

std::string CValues::file(const Operand& operand) {
  if (operand.name) return fmt::format("ts_file(c, {})", name(*operand.name));
  if (operand.number < 0) return c_integer(operand.number);
  needs_.use("PROCESSES");
  // The header keeps its own descriptors from 200 up, and 199 is never open.
  constexpr int64_t kClosed = 199;
  return c_integer(std::min(operand.number, kClosed));
}

std::string CValues::payload(int64_t value) {
  if (value != static_cast<int32_t>(value)) {
    needs_.use("WIDE_VALUES");
    needs_.skips.emplace("INTPTR_MAX <= INT_MAX", "a signal cannot carry 64 bits");
  }
  return fmt::format("TS_VALUE({})", c_integer(value));
}

std::string CValues::pointer(Pointer kind) {
  needs_.use("PROCESSES");
  return kind == Pointer::null ? "ts_null" : "ts_badptr";
}

std::string CValues::time(const TimeArgument& time, bool in_microseconds,
                          const std::string& clock) {
  using enum TimeArgument::From;
  if (time.from != zero) {
    return fmt::format("ts_after({}({}), {}, {})", time.from == now ? "ts_read" : "ts_start", clock,
                       c_integer(time.seconds), time.fraction);
  }
  if (time.fraction == 0) return fmt::format("{{.tv_sec = {}}}", c_integer(time.seconds));
  return fmt::format("{{.tv_sec = {}, .tv_{}sec = {}}}", c_integer(time.seconds),
                     in_microseconds ? 'u' : 'n', c_integer(time.fraction));
}

std::string CValues::value(Number number, Type type) {
  switch (type) {
    case Type::duration:
    case Type::seconds:
    case Type::microseconds:
    case Type::reading: return c_duration(number);
    case Type::signal: return signal(number);
    case Type::signal_code: return constant(type, static_cast<int64_t>(number));
    case Type::rlimit:
    case Type::descriptor_list: return c_integer(static_cast<int64_t>(number));
    default: return c_integer(number);
  }
}

std::string CValues::choice(const Pattern& pattern, Type type, Duration clock_start) {
  std::vector<std::string> ranges;
  for (const Alternative& one : pattern.alternatives) {
    const bool is_name = one.kind == Alternative::Kind::name;
    if (!is_name && one.kind != Alternative::Kind::range) continue;
    if (!is_name && type == Type::timer) needs_.use("PROCESSES");  // For ids that start at 0.
    const auto end = [&](Number number, bool from_start) {
      if (is_name) return fmt::format("ts_id({})", timer({.name = static_cast<NameId>(one.low)}));
      return value(number - (from_start ? 0 : clock_start.ns()), type);
    };
    const std::string low = end(one.low, one.low_from_start);
    const std::string high = end(one.high, one.high_from_start);
    if (pattern.alternatives.size() == 1) {
      return low == high ? fmt::format("TS_IS({})", low) : fmt::format("TS_IN({}, {})", low, high);
    }
    ranges.push_back(fmt::format("{{{}, {}}}", low, high));
  }
  if (ranges.empty()) return "TS_ANY";
  return fmt::format("TS_ONE_OF({}, {})", ranges.size(), fmt::join(ranges, ", "));
}

}  // namespace timersim
