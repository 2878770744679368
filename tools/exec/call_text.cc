#include "tools/exec/call_text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <map>

#include "tools/exec/outside.h"
#include "tools/exec/world.h"
#include "tools/language/encoding.h"
#include "tools/language/format.h"
#include "tools/language/vocabulary.h"

namespace timersim::exec {
namespace {

using Show = std::string (*)(const Call&, size_t index);

std::string number(const Call& call, size_t index) {
  return std::to_string(call.argument<int>(index));
}

template <Type Kind>
std::string constant(const Call& call, size_t index) {
  const int value =
      Kind == Type::clock ? static_cast<int>(call.clock(index)) : call.argument<int>(index);
  return constant_name(Kind, value, call.world.profile);
}

std::string flags(const Call& call, size_t index) {
  return call.argument<int>(index) == kAbsoluteTime ? "TIMER_ABSTIME" : number(call, index);
}

std::string path(const Call& call, size_t index) { return printable(call.path(index)); }

std::string id_text(const World& world, int real) {
  const Tid id = world.model_id(real);
  return std::to_string(id == World::kNobody ? real : number_of(id));
}

std::string id(const Call& call, size_t index) {
  return id_text(call.world, call.argument<int>(index));
}

template <int64_t PerSecond>
std::string text(const Call& /*call*/, SplitTime<PerSecond> time) {
  return time.is_valid() ? format_duration(time.duration())
                         : fmt::format("{{{}, {}}}", time.seconds, time.fraction);
}
template <typename Time>
std::string text(const Call& call, SplitSetting<Time> setting) {
  return fmt::format("{{value={}, interval={}}}", text(call, setting.value),
                     text(call, setting.interval));
}
std::string text(const Call& call, SignalSet set) {
  const SignalSet others = call.kernel.signals().all - set;
  const bool is_most = std::popcount(Layout<SignalSet>::encode(others)) < 8;
  return (is_most ? "~" : "") + format_signal_set(is_most ? others : set, call.kernel.signals());
}
std::string text(const Call& /*call*/, Handler handler) {
  return handler == Handler::by_default ? "SIG_DFL"
         : handler == Handler::ignore   ? "SIG_IGN"
                                        : "handler";
}
std::string text(const Call& call, const sigevent& event) {
  const std::string how = constant_name(Type::notify, event.sigev_notify, call.world.profile);
  if (event.sigev_notify == SIGEV_NONE) return "{notify=" + how + "}";
  return fmt::format("{{notify={}, signo={}}}", how,
                     call.kernel.signals().name_of(event.sigev_signo));
}
std::string text(const Call& /*call*/, int value) { return std::to_string(value); }

template <typename T>
std::string pointer(const Call& call, size_t index) {
  const In<T> value = call.in<T>(index);
  return value.is_readable() ? text(call, *value) : value.is_null() ? "NULL" : "BADPTR";
}

// The start of what is written, as a C string.
std::string quoted_output(const Call& call, size_t /*index*/) {
  constexpr size_t kMostShown = 200;
  std::string bytes;
  bool is_cut = false;
  const auto buffers = call.buffers();
  for (const Buffer& buffer : buffers ? *buffers : std::vector<Buffer>()) {
    std::string piece(std::min(buffer.size, kMostShown - bytes.size()), '\0');
    if (!call.tracee.read(buffer.start, piece.data(), piece.size())) return "BADPTR";
    is_cut = is_cut || piece.size() < buffer.size;
    bytes += piece;
  }
  std::string quoted;
  for (const char letter : printable(bytes)) {
    const size_t special = std::string_view("\n\t\"\\").find(letter);
    quoted += special == std::string_view::npos ? std::string{letter}
                                                : std::string{'\\', "nt\"\\"[special]};
  }
  return fmt::format("\"{}\"{}", quoted, is_cut ? "..." : "");
}

struct Signature {
  std::vector<Show> inputs;  // A null one is left out.
  struct {
    const char* name;
    Show show;
    size_t index;
    int upon_error = 0;
  } output = {};
};

const std::map<int, Signature>& signatures() {
  constexpr Show clock = constant<Type::clock>;
  constexpr Show itimer = constant<Type::itimer>;
  constexpr Show signal = constant<Type::signal>;
  constexpr Show time = pointer<Timespec>;
  constexpr Show setting = pointer<Itimerspec>;
  constexpr Show set = pointer<SignalSet>;
  static const std::map<int, Signature> table = {
      {SYS_clock_gettime, {{clock}, {"time", time, 1}}},
      {SYS_clock_settime, {{clock, time}}},
      {SYS_gettimeofday, {{}, {"time", pointer<Timeval>, 0}}},
      {SYS_settimeofday, {{pointer<Timeval>}}},
      {SYS_time, {}},
      {SYS_nanosleep, {{time}, {"rem", time, 1, EINTR}}},
      {SYS_clock_nanosleep, {{clock, flags, time}, {"rem", time, 3, EINTR}}},
      {SYS_alarm, {{number}}},
      {SYS_setitimer, {{itimer, pointer<Itimerval>}, {"old", pointer<Itimerval>, 2}}},
      {SYS_getitimer, {{itimer}, {"setting", pointer<Itimerval>, 1}}},
      {SYS_timer_create, {{clock, pointer<sigevent>}, {"id", pointer<int>, 2}}},
      {SYS_timer_settime, {{number, flags, setting}, {"old", setting, 3}}},
      {SYS_timer_gettime, {{number}, {"setting", setting, 1}}},
      {SYS_timer_getoverrun, {{number}}},
      {SYS_timer_delete, {{number}}},
      {SYS_timerfd_create, {{clock, number}}},
      {SYS_timerfd_settime, {{number, flags, setting}, {"old", setting, 3}}},
      {SYS_timerfd_gettime, {{number}, {"setting", setting, 1}}},
      {SYS_rt_sigaction, {{signal, pointer<Handler>}}},
      {SYS_rt_sigprocmask, {{constant<Type::mask_change>, set}}},
      {SYS_rt_sigpending, {{}, {"set", set, 0}}},
      {SYS_rt_sigsuspend, {{set}}},
      {SYS_rt_sigtimedwait, {{set, nullptr, time}}},
      {SYS_signalfd, {{number, set}}},
      {SYS_signalfd4, {{number, set, nullptr, number}}},
      {SYS_write, {{number, quoted_output}}},
      {SYS_writev, {{number, quoted_output}}},
      {SYS_pause, {}},
      {SYS_kill, {{id, signal}}},
      {SYS_tkill, {{id, signal}}},
      {SYS_tgkill, {{id, id, signal}}},
      {SYS_rt_sigqueueinfo, {{id, signal}}},
      {SYS_clone, {}},
      {SYS_fork, {}},
      {SYS_vfork, {}},
      {SYS_execve, {{path}}},
      {SYS_wait4, {{id}}},
      {SYS_exit, {{number}}},
      {SYS_exit_group, {{number}}},
  };
  return table;
}

std::string value_text(const Call& call, const Return& result) {
  if (!result && result.error() == kJustReturn) return "0";
  if (!result) return error_name(result.error());
  switch (call.made.number) {
    case SYS_clone:
    case SYS_fork:
    case SYS_vfork:
    case SYS_wait4: return id_text(call.world, static_cast<int>(*result));
    case SYS_rt_sigtimedwait: return call.kernel.signals().name_of(static_cast<Signal>(*result));
    default: return std::to_string(*result);
  }
}

}  // namespace

bool is_always_shown(const Call& call) {
  const int number = call.made.number;
  const int file = call.argument<int>(0);
  if (number == SYS_write || number == SYS_writev) {
    return file == STDOUT_FILENO || file == STDERR_FILENO;
  }
  return signatures().contains(number);
}

std::string text_of(const Call& call, const ForeignWait& terms) {
  if (!is_always_shown(call)) {
    std::vector<std::string> arguments = {"..."};
    if (const auto files = awaited_descriptors(call.thread); !files.empty()) {
      arguments = {fmt::format("{}", fmt::join(files, ", "))};
      if (files != std::vector{call.argument<int>(0)}) arguments[0] = "[" + arguments[0] + "]";
    }
    if (terms.timeout) {
      arguments.push_back((terms.absolute_on ? "until=" : "timeout=") +
                          format_duration(*terms.timeout));
    }
    return fmt::format("{}({})", name_of(call.made), fmt::join(arguments, ", "));
  }
  const std::vector<Show>& inputs = signatures().at(call.made.number).inputs;
  std::vector<std::string> arguments;
  for (size_t i = 0; i < inputs.size(); ++i) {
    if (inputs[i] != nullptr) arguments.push_back(inputs[i](call, i));
  }
  return fmt::format("{}({})", name_of(call.made), fmt::join(arguments, ", "));
}

CallResult text_of(const Call& call, const Return& result) {
  CallResult shown{value_text(call, result), call.fields};
  if (!is_always_shown(call)) return shown;
  const auto& output = signatures().at(call.made.number).output;
  const int error = result ? 0 : result.error();
  if (output.show != nullptr && error == output.upon_error && call.argument(output.index) != 0) {
    shown.fields.emplace_back(output.name, output.show(call, output.index));
  }
  return shown;
}

void describe_reading(const Profile& profile, int what, Duration reading, TracedCall& call,
                      CallResult& result) {
  const bool has_clock = what < Lease::kClocks;
  call.name = has_clock ? "clock_gettime" : what == Lease::kTimeOfDay ? "gettimeofday" : "time";
  call.text =
      fmt::format("{}({})", call.name, has_clock ? constant_name(Type::clock, what, profile) : "");
  result =
      what == Lease::kSeconds
          ? CallResult{std::to_string(reading / 1_s)}
          : CallResult{"0",
                       {{"time", format_duration(reading.rounded_down(has_clock ? 1_ns : 1_us))}}};
}

}  // namespace timersim::exec
