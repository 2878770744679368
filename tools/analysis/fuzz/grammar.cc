#include "tools/analysis/fuzz/grammar.h"

#include <map>
#include <vector>

#include "tools/language/format.h"

namespace timersim {
namespace {

using Choices = std::vector<std::string_view>;

// Repeats add weight.
const Choices& choices_for(std::string_view symbol) {
  static const std::map<std::string_view, Choices> rules = {
      // ---- Calls ----
      {"call",
       {"<signal call>", "<signal call>", "<signal call>", "<signal call>", "<itimer call>",
        "<timer call>", "<timer call>", "<timerfd call>", "<wait call>", "<wait call>",
        "<process call>", "<process call>", "<other call>", "<poll call>"}},
      {"signal call",
       {"sigaction(<signal>, <action>)", "sigaction(<signal>, <action>)",
        "sigaction(<signal>, catch, {flags=<action flags>, mask=<set>})",
        "sigprocmask(<how>, <set>)", "sigprocmask(<how>, <set>)", "sigprocmask(SIG_BLOCK, <set>)",
        "sigpending()", "sigtimedwait(<set>, 0<out>)", "kill(<process>, <signal>)",
        "kill(child, <odd signal>)", "tgkill(<thread>, <signal>)",
        "sigqueue(<process>, <signal>, <n>)", "raise(<signal>)", "count(<signal>)",
        "signal(<signal>, <action>)"}},
      {"itimer call",
       {"alarm(<n>)", "ualarm(<delay>, <interval>)", "setitimer(ITIMER_REAL, <setting><out>)",
        "setitimer(<itimer>, {interval=<interval>})", "getitimer(<itimer><out>)"}},
      {"timer call",
       {"timer_create(<clock>, <event>) = <timer>", "timer_settime(<timer>, 0, <setting><out>)",
        "timer_settime(<timer>, 0, <setting>)", "timer_settime(<timer>, 0, <setting>)",
        "timer_settime(<timer>, TIMER_ABSTIME, <deadline>)", "timer_gettime(<timer><out>)",
        "timer_getoverrun(<timer>)", "timer_delete(<timer>)"}},
      {"timerfd call",
       {"timerfd_create(<clock>, <file flags>) = f", "timerfd_settime(f, 0, <setting><out>)",
        "timerfd_settime(f, <absolute>, <deadline>)", "timerfd_gettime(f<out>)", "read(f)",
        "read(f)", "close(f)"}},
      {"wait call",
       {"nanosleep(<delay><out>)", "clock_nanosleep(<clock>, 0, <delay>)",
        "clock_nanosleep(<clock>, TIMER_ABSTIME, now+<delay>)", "usleep(<delay>)", "sleep(<n>)",
        "slow_read(<delay>)", "pause()", "sigsuspend(<set>)", "sigwaitinfo(<set>)",
        "sigtimedwait(<set>, <delay>)", "compute(<work>)",
        "pthread_cond_timedwait(<clock>, now+<delay>)"}},
      {"poll call",
       {"poll(<files>, <time-out>)", "select(<files>, <time-out>)",
        "ppoll(<files>, <time-out>, <set>)", "pselect(<files>, <time-out>, <set>)"}},
      {"process call",
       {"fork() = child", "fork() = child", "pthread_create() = worker",
        "pthread_create() = worker", "exec()", "exit(<n>)", "pthread_exit()", "waitpid(child)"}},
      {"other call",
       {"clock_gettime(<clock><out>)", "clock_getres(<clock>)", "setrlimit(RLIMIT_SIGPENDING, <n>)",
        "sysconf(_SC_DELAYTIMER_MAX)", "prctl(PR_TIMER_CREATE_RESTORE_IDS, <bit>)",
        "timer_create(CLOCK_MONOTONIC, NULL, <n>) = <timer>"}},

      // ---- Calls that dwell on one topic ----
      {"overrun call",
       {"timer_gettime(t)", "timer_getoverrun(t)", "timer_settime(t, 0, <setting>)",
        "timer_settime(t, 0, <setting>, NULL)", "sigtimedwait(<all>, 0)",
        "sigprocmask(<how>, <all>)", "sigaction(<signal>, <action>)", "sigpending()"}},
      {"cpu call",
       {"compute(<work>)", "compute(<work>)", "compute(<work>)", "compute(<work>)",
        "timer_create(<cpu clock>, <event>) = c", "timer_settime(c, 0, <cpu setting>)",
        "timer_gettime(c)", "timer_gettime(c)", "timer_getoverrun(c)",
        "setitimer(<cpu itimer>, <cpu setting>)", "getitimer(<cpu itimer>)",
        "sigprocmask(<how>, <all>)"}},
      {"clock call",
       {"clock_settime(CLOCK_REALTIME, now+<interval>)",
        "clock_settime(CLOCK_REALTIME, now-<interval>)", "clock_settime(<clock>, now-<interval>)",
        "timer_settime(<timer>, TIMER_ABSTIME, <deadline>)",
        "timerfd_settime(f, <absolute>, <deadline>)", "read(f)", "timerfd_gettime(f)",
        "timer_gettime(<timer>)", "clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, now+<delay>)"}},
      {"tai call",
       {"adjtimex({tai=<n>})", "adjtimex({tai=<n>})", "adjtimex({ppm=<n>})",
        "clock_gettime(CLOCK_TAI)", "timer_settime(t, TIMER_ABSTIME, <deadline>)",
        "timer_settime(t, 0, <setting>)", "timer_gettime(t)",
        "clock_settime(CLOCK_REALTIME, now-<interval>)", "clock_nanosleep(CLOCK_TAI, 0, <delay>)",
        "pthread_cond_timedwait(CLOCK_REALTIME, now+<delay>)"}},
      {"descriptor call",
       {"<poll call>", "<poll call>", "<poll call>", "read(s)", "read(s)", "read(f)",
        "signalfd(s, <set>, 0)", "signalfd(-1, <set>, <signalfd flags>) = s",
        "timerfd_settime(f, 0, <setting>)", "timer_settime(t, 0, <setting>)",
        "ualarm(<delay>, <interval>)", "kill(<process>, <signal>)", "kill(child, <odd signal>)",
        "close(<file>)"}},
      {"jump call",
       {"<wait call>", "<wait call>", "<poll call>", "ualarm(<delay>, <interval>)",
        "raise(<signal>)", "sigprocmask(<how>, <set>)", "sigaction(<signal>, h)"}},
      {"thread call",
       {"compute(<work>)", "compute(<work>)", "sigprocmask(<how>, <set>)",
        "timer_settime(t, 0, <setting>)", "ualarm(<delay>, <interval>)"}},
      {"limit call",
       {"setrlimit(RLIMIT_CPU, {cur=<n>, max=<n>})", "setrlimit(RLIMIT_CPU, {cur=0, max=60})",
        "getrlimit(RLIMIT_CPU<out>)", "compute(<work>)", "compute(<work>, kernel)",
        "getrusage(<usage><out>)", "getrusage(<usage>)", "sigaction(SIGXCPU, <action>)",
        "waitpid(child)"}},
      {"slack call",
       {"prctl(PR_SET_TIMERSLACK, <slack>)", "prctl(PR_GET_TIMERSLACK)",
        "ualarm(<delay>, <interval>)", "<wait call>", "<poll call>"}},
      {"tie call",
       {"timer_settime(<timer>, 0, <setting>)", "timer_settime(<timer>, 0, {value=<delay>})",
        "ualarm(<delay>, <interval>)", "<wait call>", "<wait call>", "<poll call>",
        "sigtimedwait(<all>, <delay>)", "sigprocmask(<how>, <all>)", "timer_getoverrun(<timer>)",
        "timer_delete(<timer>)", "sigpending()"}},
      {"wake call",
       {"read(f)", "read(s)", "<poll call>", "<wait call>", "sigtimedwait(<all>, <delay>)",
        "timerfd_settime(f, 0, <setting>)", "timer_settime(t, 0, <setting>)",
        "ualarm(<delay>, <interval>)", "sigprocmask(<how>, <set>)", "kill(main, <signal>)"}},
      {"life call",
       {"<process call>", "<process call>", "waitpid(child)", "kill(child, <odd signal>)",
        "kill(<process>, <signal>)", "compute(<work>)", "<wait call>",
        "ualarm(<delay>, <interval>)", "timer_settime(t, 0, <setting>)"}},
      {"last handler call",
       {"<handler call>", "<handler call>", "<handler call>", "siglongjmp(<bit>)"}},
      {"handler call",
       {"sigpending()", "sigprocmask(<how>, <set>)", "getitimer(ITIMER_REAL)", "count(<signal>)",
        "timer_getoverrun(t)", "timer_gettime(t)", "timer_settime(t, 0, {value=<delay>})",
        "timer_settime(t, 0, {value=0})", "sigaction(<signal>, <action>)", "raise(SIGUSR1)",
        "sigtimedwait(<set>, 0)", "nanosleep(<delay>)"}},

      // ---- Arguments ----
      {"who", {"", "", "", "child: ", "worker: "}},
      {"process", {"main", "child"}},
      {"thread", {"main", "child", "worker"}},
      {"timer", {"t", "u"}},
      {"signal", {"SIGALRM", "SIGALRM", "SIGRTMIN", "SIGRTMIN", "SIGUSR1", "SIGCHLD"}},
      {"odd signal", {"SIGSTOP", "SIGCONT", "SIGKILL", "0", "65"}},
      {"all", {"[SIGALRM, SIGRTMIN, SIGUSR1, SIGVTALRM, SIGPROF]"}},
      {"set", {"[<signal>]", "[<signal>, <signal>]", "<all>", "[]"}},
      {"action", {"catch", "catch", "h", "SIG_IGN", "SIG_DFL"}},
      {"action flags", {"SA_RESTART", "SA_NODEFER", "SA_RESETHAND", "0"}},
      {"how", {"SIG_BLOCK", "SIG_UNBLOCK", "SIG_UNBLOCK", "SIG_SETMASK", "7"}},
      {"itimer", {"ITIMER_REAL", "ITIMER_REAL", "<cpu itimer>", "<cpu itimer>", "3"}},
      {"cpu itimer", {"ITIMER_VIRTUAL", "ITIMER_PROF"}},
      {"clock",
       {"CLOCK_MONOTONIC", "CLOCK_MONOTONIC", "CLOCK_REALTIME", "CLOCK_BOOTTIME",
        "CLOCK_MONOTONIC_RAW", "99"}},
      {"cpu clock",
       {"CLOCK_PROCESS_CPUTIME_ID", "CLOCK_THREAD_CPUTIME_ID", "cpuclock(<process>)",
        "threadclock(<thread>)"}},
      {"event",
       {"NULL", "{signo=<signal>, value=<n>}", "{signo=<signal>}", "{notify=SIGEV_NONE}",
        "{notify=SIGEV_THREAD_ID, signo=<signal>, thread=<thread>}",
        "{notify=SIGEV_THREAD, value=<n>}", "<bad event>"}},
      {"bad event", {"{signo=65}", "{notify=3}", "BADPTR"}},
      {"setting",
       {"{value=<delay>}", "{value=<delay>, interval=<interval>}",
        "{value=<delay>, interval=<interval>}", "{value=<delay>, interval=<interval>}",
        "{interval=<interval>}", "{value=-1s}", "NULL"}},
      {"deadline", {"{value=now+<delay>}", "{value=now+<delay>, interval=<interval>}"}},
      {"cpu setting",
       {"{value=<cpu delay>}", "{value=<cpu delay>, interval=<ticks>}",
        "{value=<cpu delay>, interval=<ticks>}", "{interval=<ticks>}"}},
      {"absolute", {"TFD_TIMER_ABSTIME", "TFD_TIMER_ABSTIME|TFD_TIMER_CANCEL_ON_SET"}},
      {"file flags", {"0", "TFD_NONBLOCK", "TFD_NONBLOCK|TFD_CLOEXEC"}},
      {"signalfd flags", {"0", "SFD_NONBLOCK", "SFD_NONBLOCK|SFD_CLOEXEC"}},
      {"file", {"f", "s"}},
      {"files", {"[]", "[<file>]", "[<file>]", "[<file>, <file>]"}},
      {"time-out", {"<delay>", "<delay>", "0", "NULL"}},
      {"usage", {"RUSAGE_SELF", "RUSAGE_THREAD", "RUSAGE_CHILDREN", "7"}},
      // Well within the tolerance, since a real kernel need not use the slack in full.
      {"slack", {"10us", "30us"}},
      {"bit", {"0", "1"}},
      {"out", {"", "", "", "", ", NULL", ", BADPTR"}},
      {"n", {"0", "3", "60"}},
  };
  return rules.at(symbol);
}

}  // namespace

std::string Grammar::expand(std::string_view pattern) {
  const size_t begin = pattern.find('<');
  if (begin == std::string_view::npos) return std::string(pattern);
  const size_t end = pattern.find('>', begin);
  std::string text(pattern.substr(0, begin));
  text += choose(pattern.substr(begin + 1, end - begin - 1));
  return text + expand(pattern.substr(end + 1));
}

std::string Grammar::choose(std::string_view symbol) {
  const Duration tick = grid_.tick;
  if (grid_.has_races && (symbol == "interval" || symbol == "delay")) {
    const int64_t halves = symbol == "interval" ? 1 + below(2) : 1 + (1 + below(4)) / 2;
    return format_duration(grid_.unit * (halves * TimeGrid::kUnitsPerRound / 2));
  }
  if (symbol == "interval") return format_duration(grid_.round() * (below(4) > 0 ? 1 : 2));
  if (symbol == "delay") {
    const Duration rounds = grid_.round() * (below(3) / 2);
    return format_duration(rounds + grid_.unit * (2 + below(TimeGrid::kUnitsPerRound - 2)));
  }
  // Work starts just after a tick and ends just after another. CPU deadlines fall between ticks.
  if (symbol == "work") return format_duration(tick * (1 + below(4)) + 100_us);
  if (symbol == "ticks") return format_duration(tick * (1 + below(3)));
  if (symbol == "cpu delay") return format_duration(tick * below(3) + Duration(tick.ns() * 5 / 8));
  const Choices& choices = choices_for(symbol);
  return expand(choices[below(choices.size())]);
}

}  // namespace timersim
