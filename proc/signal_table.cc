#include "proc/signal_table.h"

#include <algorithm>
#include <sstream>

namespace timersim {
namespace {

constexpr std::string_view kLinuxNames =
    "HUP INT QUIT ILL TRAP ABRT BUS FPE KILL USR1 SEGV USR2 PIPE ALRM TERM STKFLT CHLD CONT STOP "
    "TSTP TTIN TTOU URG XCPU XFSZ VTALRM PROF WINCH IO PWR SYS";

std::vector<std::string> split_names(std::string_view names) {
  std::vector<std::string> result;
  std::istringstream words{std::string(names)};
  for (std::string word; words >> word;) result.push_back(word == "-" ? "" : "SIG" + word);
  return result;
}

}  // namespace

SignalTable::SignalTable(std::string_view names, RealTime real_time_signals, Signal last,
                         std::string_view also_ignored)
    : names_(split_names(names)),
      real_time(real_time_signals),
      all(SignalSet::up_to(last)),
      ignored_by_default(
          set_of({"SIGCHLD", "SIGCONT", "SIGURG", "SIGWINCH", "SIGINFO", also_ignored})) {}

std::optional<Signal> SignalTable::find(std::string_view name) const {
  if (name == "SIGRTMIN") return real_time.min;
  if (name == "SIGRTMAX") return real_time.max;
  const auto found = std::ranges::find(names_, name);
  if (found == names_.end() || name.empty()) return std::nullopt;  // A gap has an empty name.
  return static_cast<Signal>(found - names_.begin()) + 1;
}

std::string SignalTable::name_of(Signal signal) const {
  if (signal == real_time.min) return "SIGRTMIN";
  if (signal == real_time.max) return "SIGRTMAX";
  if (signal > real_time.min && signal < real_time.max) {
    return "SIGRTMIN+" + std::to_string(signal - real_time.min);
  }
  const bool named = signal >= 1 && signal <= std::ssize(names_) && !names_[signal - 1].empty();
  return named ? names_[signal - 1] : std::to_string(signal);
}

SignalSet SignalTable::set_of(std::initializer_list<std::string_view> wanted) const {
  SignalSet set;
  for (const std::string_view name : wanted) set.add(one(name));
  return set;
}

const SignalTable& linux_signals() {
  static const SignalTable table(kLinuxNames,
                                 {.first_queued = 32, .min = 34, .max = 64, .library = 32}, 64);
  return table;
}

const SignalTable& aix_signals() {
  static const SignalTable table(
      "HUP INT QUIT ILL TRAP ABRT EMT FPE KILL BUS SEGV SYS PIPE ALRM TERM URG STOP TSTP CONT CHLD "
      "TTIN TTOU IO XCPU XFSZ - - WINCH PWR USR1 USR2 PROF - VTALRM - - - TALRM",
      {.first_queued = 50, .min = 50, .max = 57, .library = 49}, 63);
  return table;
}

const SignalTable& freebsd_signals() {
  static const SignalTable table(
      "HUP INT QUIT ILL TRAP ABRT EMT FPE KILL BUS SEGV SYS PIPE ALRM TERM URG STOP TSTP CONT CHLD "
      "TTIN TTOU IO XCPU XFSZ VTALRM PROF WINCH INFO USR1 USR2",
      {.first_queued = 65, .min = 65, .max = 126, .library = 33}, 126, "SIGIO");
  return table;
}

const SignalTable& solaris_signals() {
  static const SignalTable table(
      "HUP INT QUIT ILL TRAP ABRT EMT FPE KILL BUS SEGV SYS PIPE ALRM TERM USR1 USR2 CHLD PWR "
      "WINCH "
      "URG IO STOP TSTP CONT TTIN TTOU VTALRM PROF XCPU XFSZ",
      {.first_queued = 42, .min = 42, .max = 73, .library = 33}, 73, "SIGPWR");
  return table;
}

const SignalTable& posix_signals() {
  static const SignalTable table(kLinuxNames,
                                 {.first_queued = 34, .min = 34, .max = 41, .library = 32}, 41);
  return table;
}

}  // namespace timersim
