// The one table of calls: the name, arguments and results of each.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace timersim {

// What an argument, a result or a field is, which decides how it is written.
enum class Type : uint8_t {
  integer,
  payload,       // A signal's value: 64 bits, signed or not.
  seconds,       // A count or a duration.
  microseconds,  // The same.
  nanoseconds,   // The same.
  duration,
  reading,  // Of a clock.
  signal,
  signal_set,
  descriptor_list,  // What poll watches. As a field, one bit for each place in that list.
  poll_timeout,     // Whole milliseconds, or none.
  // Made by a call, and usually named.
  timer,
  descriptor,
  thread,
  // Constants.
  clock,
  itimer,
  flags,
  action_flags,
  notify,
  mask_change,
  signal_code,
  resource,
  rlimit,
  system_limit,
  delivery,
  cpu_mode,
  usage_of,
  prctl_option,
  // Structures, as arguments.
  timespec,
  timeval,
  itimerval,
  itimerspec,
  signal_event,
  disposition,
  action_options,
  resource_limit,
  clock_adjustment,
};

enum class Field : uint8_t {
  value,
  interval,
  id,
  time,
  res,
  rem,
  old,
  code,
  timer,
  payload,
  overrun,
  exit,
  signal,
  overruns,
  resolution,
  maximum,
  ready,
  utime,
  stime,
  cur,
  max,
};

std::string_view name_of(Field field);
Type type_of(Field field);
const std::vector<Field>& signal_fields();

enum class CallId : uint8_t {
  alarm,
  ualarm,
  setitimer,
  getitimer,
  timer_create,
  timer_settime,
  timer_gettime,
  timer_getoverrun,
  timer_delete,
  timerfd_create,
  timerfd_settime,
  timerfd_gettime,
  signalfd,
  read,
  close,
  poll,
  ppoll,
  select,
  pselect,
  clock_gettime,
  clock_getres,
  clock_settime,
  adjtimex,
  nanosleep,
  clock_nanosleep,
  sleep,
  usleep,
  pthread_cond_timedwait,
  pause,
  sigaction,
  signal,
  sigprocmask,
  sigpending,
  sigsuspend,
  sigwaitinfo,
  sigtimedwait,
  kill,
  tgkill,
  sigqueue,
  raise,
  siglongjmp,
  fork,
  pthread_create,
  exec,
  exit,
  pthread_exit,
  waitpid,
  setrlimit,
  getrlimit,
  getrusage,
  prctl,
  sysconf,
  compute,
  slow_read,
  count,
  gettimerid,
  reltimerid,
  incinterval,
  absinterval,
  getinterval,
  resinc,
  resabs,
};

struct Parameter {
  std::string_view name;
  Type type;
  bool optional = false;
  bool never_pointer = false;  // NULL and BADPTR cannot stand for it, whatever its type.
};

enum class CallKind : uint8_t {
  acts,
  asks,   // It is made only for its answer.
  waits,  // It may take time.
};

inline constexpr size_t kMostParameters = 3;
inline constexpr size_t kMostFields = 4;
inline constexpr size_t kMostWatched = 64;  // Descriptors in one poll or select.

struct CallSpec {
  CallId id;
  std::string_view name;
  CallKind kind;
  std::vector<Parameter> parameters;
  size_t outputs;  // Pointers that are implied, unless NULL or BADPTR replaces them.
  Type result;     // timer, descriptor or thread if it creates one.
  std::vector<Field> fields;

  bool creates() const {
    return result == Type::timer || result == Type::descriptor || result == Type::thread;
  }
  // Such as "sigaction(SIG, ACTION[, OPTIONS])".
  std::string usage() const;
};

std::span<const CallSpec> all_calls();
// By its name in any case. Null if there is none.
const CallSpec* find_call(std::string_view name);

}  // namespace timersim
