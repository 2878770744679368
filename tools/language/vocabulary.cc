#include "tools/language/vocabulary.h"

#include <algorithm>
#include <set>

#include "kernel/types.h"
#include "proc/cpu_account.h"
#include "tools/language/word_index.h"

namespace timersim {
namespace {

struct Constant {
  template <typename Value>
  constexpr Constant(Type its_type, std::string_view its_name, Value its_value,
                     std::optional<int> aix = {})
      : type(its_type), name(its_name), value(static_cast<int64_t>(its_value)), on_aix(aix) {}

  Type type;
  std::string_view name;
  int64_t value;
  std::optional<int> on_aix;  // Where AIX is known to number this type differently.
};

constexpr Constant kConstants[] = {
    {Type::clock, "CLOCK_REALTIME", ClockId::realtime, 9},
    {Type::clock, "CLOCK_MONOTONIC", ClockId::monotonic, 10},
    {Type::clock, "CLOCK_PROCESS_CPUTIME_ID", ClockId::process_cputime, 11},
    {Type::clock, "CLOCK_THREAD_CPUTIME_ID", ClockId::thread_cputime, 12},
    {Type::clock, "CLOCK_MONOTONIC_RAW", ClockId::monotonic_raw},
    {Type::clock, "CLOCK_REALTIME_COARSE", ClockId::realtime_coarse},
    {Type::clock, "CLOCK_MONOTONIC_COARSE", ClockId::monotonic_coarse},
    {Type::clock, "CLOCK_BOOTTIME", ClockId::boottime},
    {Type::clock, "CLOCK_REALTIME_ALARM", ClockId::realtime_alarm},
    {Type::clock, "CLOCK_BOOTTIME_ALARM", ClockId::boottime_alarm},
    {Type::clock, "CLOCK_TAI", ClockId::tai},
    {Type::itimer, "ITIMER_REAL", Itimer::real},
    {Type::itimer, "ITIMER_VIRTUAL", Itimer::virtual_time},
    {Type::itimer, "ITIMER_PROF", Itimer::profiling},
    {Type::itimer, "ITIMER_VIRT", Itimer::second_virtual},
    {Type::itimer, "ITIMER_REAL_TH", Itimer::thread_real},
    {Type::itimer, "ITIMER_REAL1", Itimer::thread_real},
    {Type::itimer, "TIMERID_ALRM", Itimer::real},
    {Type::itimer, "TIMERID_REAL", Itimer::real},
    {Type::itimer, "TIMERID_VIRTUAL", Itimer::virtual_time},
    {Type::itimer, "TIMERID_PROF", Itimer::profiling},
    {Type::itimer, "TIMERID_VIRT", Itimer::second_virtual},
    {Type::itimer, "TIMERID_TOD", 4},
    {Type::itimer, "TIMERID_REAL_TH", Itimer::thread_real},
    {Type::itimer, "TIMEOFDAY", Itimer::time_of_day},
    {Type::flags, "TIMER_ABSTIME", kAbsoluteTime, 999},
    {Type::flags, "TFD_TIMER_ABSTIME", kAbsoluteTime},
    {Type::flags, "TFD_TIMER_CANCEL_ON_SET", kCancelOnSet},
    {Type::flags, "TFD_NONBLOCK", kNonBlocking},
    {Type::flags, "TFD_CLOEXEC", kCloseOnExec},
    {Type::action_flags, "SA_NOCLDSTOP", SignalAction::kNoChildStop},
    {Type::action_flags, "SA_NOCLDWAIT", SignalAction::kNoChildWait},
    {Type::action_flags, "SA_SIGINFO", SignalAction::kSigInfo},
    {Type::action_flags, "SA_ONSTACK", 0x0800'0000},
    {Type::action_flags, "SA_RESTART", SignalAction::kRestart},
    {Type::action_flags, "SA_NODEFER", SignalAction::kNoDefer},
    {Type::action_flags, "SA_RESETHAND", SignalAction::kResetHandler},
    {Type::disposition, "SIG_DFL", Handler::by_default},
    {Type::disposition, "SIG_IGN", Handler::ignore},
    {Type::notify, "SIGEV_SIGNAL", Notify::signal, 2},
    {Type::notify, "SIGEV_NONE", Notify::none, 1},
    {Type::notify, "SIGEV_THREAD", Notify::thread, 3},
    {Type::notify, "SIGEV_THREAD_ID", Notify::thread_id},
    {Type::mask_change, "SIG_BLOCK", MaskChange::block},
    {Type::mask_change, "SIG_UNBLOCK", MaskChange::unblock},
    {Type::mask_change, "SIG_SETMASK", MaskChange::set},
    {Type::signal_code, "SI_USER", SignalCode::user, 0},
    {Type::signal_code, "SI_QUEUE", SignalCode::queue},
    {Type::signal_code, "SI_TIMER", SignalCode::timer, 72},
    {Type::signal_code, "SI_TKILL", SignalCode::thread_kill},
    {Type::signal_code, "SI_KERNEL", SignalCode::kernel},
    {Type::signal_code, "CLD_EXITED", SignalCode::child_exited},
    {Type::signal_code, "CLD_KILLED", SignalCode::child_killed},
    {Type::signal_code, "CLD_STOPPED", SignalCode::child_stopped},
    {Type::signal_code, "CLD_CONTINUED", SignalCode::child_continued},
    {Type::resource, "RLIMIT_SIGPENDING", Resource::pending_signals},
    {Type::rlimit, "RLIM_INFINITY", -1},
    {Type::system_limit, "_SC_TIMER_MAX", SystemLimit::timer_max},
    {Type::system_limit, "_SC_DELAYTIMER_MAX", SystemLimit::overrun_max},
    {Type::delivery, "DELIVERY_SIGNALS", 0},
    {Type::delivery, "DELIVERY_SIGNAL", 0},
    {Type::cpu_mode, "user", CpuMode::user},
    {Type::cpu_mode, "kernel", CpuMode::kernel},
};

// Release 0.1.0 let a file use these words as names, so they are not reserved. New constants go
// here.
constexpr Constant kUnreservedConstants[] = {
    {Type::flags, "SFD_NONBLOCK", kNonBlocking},
    {Type::flags, "SFD_CLOEXEC", kCloseOnExec},
    {Type::signal_code, "SI_NOINFO", SignalCode::no_info},
    {Type::resource, "RLIMIT_CPU", Resource::cpu_seconds},
    {Type::usage_of, "RUSAGE_SELF", UsageOf::self},
    {Type::usage_of, "RUSAGE_THREAD", UsageOf::thread},
    {Type::usage_of, "RUSAGE_CHILDREN", UsageOf::children},
    {Type::prctl_option, "PR_SET_TIMERSLACK", PrctlOption::set_timer_slack},
    {Type::prctl_option, "PR_GET_TIMERSLACK", PrctlOption::get_timer_slack},
    {Type::prctl_option, "PR_TIMER_CREATE_RESTORE_IDS", PrctlOption::restore_timer_ids},
    {Type::nanoseconds, "PR_TIMER_CREATE_RESTORE_IDS_OFF", 0},
    {Type::nanoseconds, "PR_TIMER_CREATE_RESTORE_IDS_ON", 1},
    {Type::nanoseconds, "PR_TIMER_CREATE_RESTORE_IDS_GET", 2},
};

const std::vector<Constant>& all_constants() {
  static const std::vector<Constant> constants = [] {
    std::vector<Constant> all(std::begin(kConstants), std::end(kConstants));
    all.insert(all.end(), std::begin(kUnreservedConstants), std::end(kUnreservedConstants));
    return all;
  }();
  return constants;
}

bool is_reserved(const Constant& constant) {
  return constant.type != Type::cpu_mode &&
         std::ranges::count(kUnreservedConstants, constant.name, &Constant::name) == 0;
}

// Of every system, since a file parses on all of them.
const std::set<std::string>& signal_names() {
  static const std::set<std::string> names = [] {
    std::set<std::string> all = {"SIGRTMIN", "SIGRTMAX"};
    for (const Profile& profile : all_profiles()) {
      all.insert(profile.signals().names().begin(), profile.signals().names().end());
    }
    all.erase("");
    return all;
  }();
  return names;
}

// As a SignalTable spells it, or null.
const std::string_view* find_signal_name(std::string_view word) {
  static const auto names = [] {
    WordIndex<std::string_view> index;
    for (const std::string& name : signal_names()) index.add(name, name);
    index.add("SIGIOT", "SIGABRT");
    index.add("SIGPOLL", "SIGIO");
    return index;
  }();
  return names.find(word);
}

const Constant* find_any_constant(std::string_view word) {
  static const auto constants = [] {
    WordIndex<Constant> index;
    for (const Constant& constant : all_constants()) index.add(constant.name, constant);
    return index;
  }();
  return constants.find(word);
}

enum class Keyword : uint8_t { setting, other };

const Keyword* find_keyword(std::string_view word) {
  static const auto keywords = [] {
    WordIndex<Keyword> index;
    for (const std::string& name : setting_keywords()) index.add(name, Keyword::setting);
    for (const std::string& name : statement_keywords()) {
      if (name != "suspend") index.add(name, Keyword::other);  // It was a legal name in 0.1.0.
    }
    for (const std::string& name : other_keywords()) index.add(name, Keyword::other);
    return index;
  }();
  return keywords.find(word);
}

}  // namespace

std::optional<int64_t> find_constant(Type type, std::string_view name, const Profile& profile) {
  if (type == Type::signal) {
    const std::string_view* const known = find_signal_name(name);
    if (known == nullptr) return std::nullopt;
    return profile.signals().find(*known).value_or(kUnknownToSystem);
  }
  const Constant* const constant = find_any_constant(name);
  if (constant == nullptr || constant->type != type) return std::nullopt;
  return constant->value;
}

int64_t translate_number(Type type, int64_t number, const Profile& profile) {
  if (profile.numbering != Numbering::of_aix) return number;
  bool means_another_on_linux = false;
  for (const Constant& constant : kConstants) {
    if (constant.type != type || !constant.on_aix) continue;
    if (constant.on_aix == number) return constant.value;
    means_another_on_linux = means_another_on_linux || constant.value == number;
  }
  return means_another_on_linux ? kUnknownToSystem : number;
}

std::string constant_name(Type type, int64_t number, const Profile& profile) {
  if (type == Type::signal) return profile.signals().name_of(static_cast<Signal>(number));
  for (const Constant& constant : all_constants()) {
    if (constant.type == type && constant.value == number) return std::string(constant.name);
  }
  return std::to_string(number);
}

std::vector<std::string> constant_names(Type type) {
  if (type == Type::signal) return {signal_names().begin(), signal_names().end()};
  std::vector<std::string> names;
  for (const Constant& constant : all_constants()) {
    if (constant.type == type) names.emplace_back(constant.name);
  }
  return names;
}

const std::vector<std::string>& setting_keywords() {
  static const std::vector<std::string> words = {"profile", "hz",   "highres", "cpus", "timeslice",
                                                 "slack",   "user", "tally",   "spec"};
  return words;
}

const std::vector<std::string>& statement_keywords() {
  static const std::vector<std::string> words = {"expect", "wait",    "fault",
                                                 "repeat", "handler", "suspend"};
  return words;
}

const std::vector<std::string>& other_keywords() {
  static const std::vector<std::string> words = {"any",   "killed", "callback", "until", "never",
                                                 "catch", "start",  "now",      "null",  "badptr"};
  return words;
}

bool is_setting_keyword(std::string_view word) {
  const Keyword* const keyword = find_keyword(word);
  return keyword != nullptr && *keyword == Keyword::setting;
}

std::optional<std::string_view> objection_to_name(std::string_view word) {
  if (find_keyword(word) != nullptr) return "it is a keyword";
  const Constant* const constant = find_any_constant(word);
  const std::string_view* const signal = find_signal_name(word);
  if ((constant != nullptr && is_reserved(*constant)) || find_error(word) ||
      (signal != nullptr && same_word(*signal, word))) {
    return "it is a constant";
  }
  if (word == to_upper(word) && word != to_lower(word)) return "it is all capitals";
  return std::nullopt;
}

}  // namespace timersim
