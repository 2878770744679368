#include "tools/language/calls.h"

#include "tools/language/word_index.h"

namespace timersim {
namespace {

struct FieldSpec {
  std::string_view name;
  Type type;
};

// In the order of Field.
constexpr FieldSpec kFields[] = {
    {"value", Type::duration},
    {"interval", Type::duration},
    {"id", Type::integer},
    {"time", Type::reading},
    {"res", Type::duration},
    {"rem", Type::duration},
    {"old", Type::signal_set},
    {"code", Type::signal_code},
    {"timer", Type::timer},
    {"value", Type::payload},
    {"overrun", Type::integer},
    {"exit", Type::integer},
    {"signal", Type::signal},
    {"overruns", Type::integer},
    {"resolution", Type::duration},
    {"maximum", Type::duration},
    {"ready", Type::descriptor_list},
    {"utime", Type::duration},
    {"stime", Type::duration},
    {"cur", Type::rlimit},
    {"max", Type::rlimit},
};

std::vector<CallSpec> make_calls() {
  using enum CallKind;
  const Parameter clock{"CLOCK", Type::clock};
  const Parameter which{"WHICH", Type::itimer};
  const Parameter timer{"TIMER", Type::timer};
  const Parameter file{"FILE", Type::descriptor};
  const Parameter flags{"FLAGS", Type::flags};
  const Parameter spec{"SETTING", Type::itimerspec};
  const Parameter time{"TIME", Type::timespec};
  const Parameter span{"DURATION", Type::duration};
  const Parameter seconds{"SECONDS", Type::seconds};
  const Parameter micros{"MICROSECONDS", Type::microseconds};
  const Parameter signal{"SIG", Type::signal};
  const Parameter set{"SET", Type::signal_set};
  const Parameter process{"PROCESS", Type::thread};
  const Parameter files{"FILES", Type::descriptor_list};
  const Parameter resource{"RESOURCE", Type::resource};
  const std::vector<Field> setting = {Field::value, Field::interval};
  const std::vector<Field> limits = {Field::resolution, Field::maximum};
  const Type number = Type::integer;

#define CALL(name) CallId::name, #name
  // clang-format off
  return {
    {CALL(alarm), acts, {seconds}, 0, Type::seconds},
    {CALL(ualarm), acts, {micros, {"INTERVAL", Type::microseconds}}, 0, Type::microseconds},
    {CALL(setitimer), acts, {which, {"SETTING", Type::itimerval}}, 1, number, setting},
    {CALL(getitimer), asks, {which}, 1, number, setting},
    {CALL(timer_create), acts, {clock, {"EVENT", Type::signal_event, true}, {"ID", number, true}}, 1, Type::timer, {Field::id}},
    {CALL(timer_settime), acts, {timer, flags, spec}, 1, number, setting},
    {CALL(timer_gettime), asks, {timer}, 1, number, setting},
    {CALL(timer_getoverrun), asks, {timer}, 0, number},
    {CALL(timer_delete), acts, {timer}, 0, number},
    {CALL(timerfd_create), acts, {clock, flags}, 0, Type::descriptor, {Field::id}},
    {CALL(timerfd_settime), acts, {file, flags, spec}, 1, number, setting},
    {CALL(timerfd_gettime), asks, {file}, 1, number, setting},
    {CALL(signalfd), acts, {file, set, flags}, 0, Type::descriptor, {Field::id}},
    {CALL(read), waits, {file}, 1, number, signal_fields()},
    {CALL(close), acts, {file}, 0, number},
    {CALL(poll), waits, {files, {"TIME", Type::poll_timeout}}, 0, number, {Field::ready}},
    {CALL(ppoll), waits, {files, time, set}, 0, number, {Field::ready}},
    {CALL(select), waits, {files, {"TIME", Type::timeval}}, 0, number, {Field::rem, Field::ready}},
    {CALL(pselect), waits, {files, time, set}, 0, number, {Field::ready}},
    {CALL(clock_gettime), asks, {clock}, 1, number, {Field::time}},
    {CALL(clock_getres), asks, {clock}, 1, number, {Field::res}},
    {CALL(clock_settime), acts, {clock, {"READING", Type::timespec}}, 0, number},
    {CALL(adjtimex), acts, {{"ADJUSTMENT", Type::clock_adjustment}}, 0, number},
    {CALL(nanosleep), waits, {time}, 1, number, {Field::rem}},
    {CALL(clock_nanosleep), waits, {clock, flags, time}, 1, number, {Field::rem}},
    {CALL(sleep), waits, {seconds}, 0, Type::seconds},
    {CALL(usleep), waits, {micros}, 0, number},
    {CALL(pthread_cond_timedwait), waits, {clock, {.name = "READING", .type = Type::timespec, .never_pointer = true}}, 0, number},
    {CALL(pause), waits, {}, 0, number},
    {CALL(sigaction), acts, {signal, {"ACTION", Type::disposition}, {"OPTIONS", Type::action_options, true}}, 1, number},
    {CALL(signal), acts, {signal, {.name = "ACTION", .type = Type::disposition, .never_pointer = true}}, 0, number},
    {CALL(sigprocmask), acts, {{"HOW", Type::mask_change}, set}, 1, number, {Field::old}},
    {CALL(sigpending), asks, {}, 1, Type::signal_set},
    {CALL(sigsuspend), waits, {set}, 0, number},
    {CALL(sigwaitinfo), waits, {set}, 1, Type::signal, signal_fields()},
    {CALL(sigtimedwait), waits, {set, time}, 1, Type::signal, signal_fields()},
    {CALL(kill), acts, {process, signal}, 0, number},
    {CALL(tgkill), acts, {{"THREAD", Type::thread}, signal}, 0, number},
    {CALL(sigqueue), acts, {process, signal, {"VALUE", Type::payload}}, 0, number},
    {CALL(raise), acts, {signal}, 0, number},
    {CALL(siglongjmp), acts, {{"RESTORES_MASK", number}}, 0, number},
    {CALL(fork), acts, {}, 0, Type::thread},
    {CALL(pthread_create), acts, {}, 0, Type::thread},
    {CALL(exec), acts, {}, 0, number},
    {CALL(exit), acts, {{"STATUS", number}}, 0, number},
    {CALL(pthread_exit), acts, {}, 0, number},
    {CALL(waitpid), waits, {process}, 1, number, {Field::exit, Field::signal}},
    {CALL(setrlimit), acts, {resource, {"LIMIT", Type::resource_limit}}, 0, number},
    {CALL(getrlimit), asks, {resource}, 1, number, {Field::cur, Field::max}},
    {CALL(getrusage), asks, {{"WHO", Type::usage_of}}, 1, number, {Field::utime, Field::stime}},
    {CALL(prctl), acts, {{"OPTION", Type::prctl_option}, {"VALUE", Type::nanoseconds, true}}, 0, Type::nanoseconds},
    {CALL(sysconf), asks, {{"NAME", Type::system_limit}}, 0, number},
    {CALL(compute), waits, {span, {"kernel", Type::cpu_mode, true}}, 0, number},
    {CALL(slow_read), waits, {span}, 0, number},
    {CALL(count), asks, {signal}, 0, number, {Field::overruns}},
    {CALL(gettimerid), acts, {{"TYPE", Type::itimer}, {"DELIVERY", Type::delivery}}, 0, Type::timer, {Field::id}},
    {CALL(reltimerid), acts, {timer}, 0, number},
    {CALL(incinterval), acts, {timer, spec}, 1, number, setting},
    {CALL(absinterval), acts, {timer, spec}, 1, number, setting},
    {CALL(getinterval), asks, {timer}, 1, number, setting},
    {CALL(resinc), asks, {timer}, 2, number, limits},
    {CALL(resabs), asks, {timer}, 2, number, limits},
  };
  // clang-format on
#undef CALL
}

}  // namespace

std::string_view name_of(Field field) { return kFields[static_cast<int>(field)].name; }
Type type_of(Field field) { return kFields[static_cast<int>(field)].type; }

const std::vector<Field>& signal_fields() {
  static const std::vector fields = {Field::code, Field::timer, Field::payload, Field::overrun};
  return fields;
}

std::string CallSpec::usage() const {
  std::string text = std::string(name) + "(";
  for (const Parameter& parameter : parameters) {
    const std::string item = (text.ends_with('(') ? "" : ", ") + std::string(parameter.name);
    text += parameter.optional ? "[" + item + "]" : item;
  }
  return text + ")";
}

std::span<const CallSpec> all_calls() {
  static const std::vector<CallSpec> calls = make_calls();
  return calls;
}

const CallSpec* find_call(std::string_view name) {
  static const auto by_name = [] {
    WordIndex<const CallSpec*> index;
    for (const CallSpec& call : all_calls()) index.add(call.name, &call);
    return index;
  }();
  const auto* const found = by_name.find(name);
  return found != nullptr ? *found : nullptr;
}

}  // namespace timersim
