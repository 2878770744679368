#include "tools/views/export/c_call.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "tools/language/vocabulary.h"
#include "tools/views/export/c_text.h"

namespace timersim {
namespace {

class CallWriter {
 public:
  CallWriter(const Call& call, const CallWriting& context) : call_(call), context_(context) {}

  Lines write() {
    const Parameter* const first = call_.spec->parameters.data();
    const bool takes_thread = !call_.spec->parameters.empty() && first->type == Type::thread;
    const auto* const cpu = argument<CpuClockArgument>(0);
    const bool is_any_child = id_ == CallId::waitpid && (number(0) == 0 || number(0) == -1);
    if ((takes_thread && !operand(0).name && !is_any_child) ||
        (cpu != nullptr && !cpu->owner.name)) {
      refuse("it gives a process as a plain number, which could be anyone's");
    }
    make_call();
    check_result();
    for (const FieldPattern& field : call_.fields.fields) check_field(field);
    add("ts_done(c, {});", values_.choice(call_.return_time, Type::duration));
    return std::move(lines_);
  }

 private:
  template <typename... Values>
  void add(fmt::format_string<Values...> format, Values&&... values) {
    lines_.push_back(fmt::format(format, std::forward<Values>(values)...));
  }
  [[noreturn]] void refuse(const std::string& why) const { throw Mistake{call_.span, why}; }

  // ---- Arguments ----

  template <typename T>
  const T* argument(size_t index) const {
    return index < call_.arguments.size() ? std::get_if<T>(&call_.arguments[index]) : nullptr;
  }
  Operand operand(size_t index) const {
    const auto* const found = argument<Operand>(index);
    return found != nullptr ? *found : Operand{};
  }
  int64_t number(size_t index) const { return operand(index).number; }
  std::string named(size_t index) const {
    return values_.name(operand(index).name.value_or(NameId::main));
  }
  std::string bound() const { return call_.binds ? values_.name(*call_.binds) : "-1"; }
  std::string clock() { return values_.clock(call_.arguments[0]); }
  std::string timer() { return values_.timer(operand(0)); }
  std::string file() { return values_.file(operand(0)); }
  std::string flags(size_t index) { return values_.flags(id_, number(index)); }
  std::string signal(size_t index) { return values_.signal(number(index)); }
  std::string constant(size_t index) {
    return values_.constant(call_.spec->parameters[index].type, number(index));
  }

  // For an argument that is not a structure.
  std::string no_structure(size_t index) {
    const auto* const kind = argument<Pointer>(index);
    return kind == nullptr || !has_bad_pointer(call_) ? "NULL" : values_.pointer(*kind);
  }
  std::string declare(std::string_view type, std::string_view name, const std::string& value) {
    add("{} {} = {};", type, name, value);
    return fmt::format("&{}", name);
  }
  std::string output(std::string_view type, const std::string& unwritten) {
    if (call_.outputs[0] == Pointer::good) return declare(type, "got", unwritten);
    if (!call_.fields.fields.empty()) refuse("it checks an output that it gives no place for");
    return has_bad_pointer(call_) ? values_.pointer(call_.outputs[0]) : "NULL";
  }
  std::string old_setting(std::string_view type) {
    return output(type, "{.it_value.tv_sec = -1, .it_interval.tv_sec = -1}");
  }
  std::string set(size_t index) {
    const auto* const signals = argument<SignalSet>(index);
    return signals != nullptr ? values_.signal_set(*signals) : no_structure(index);
  }

  // A plain reading of a CPU clock is right only in a new process.
  void note_absolute(const TimeArgument& time) {
    const bool may_be_absolute = id_ == CallId::timer_settime || id_ == CallId::clock_nanosleep;
    if (may_be_absolute && number(1) != 0 && time.from == TimeArgument::From::zero) {
      needs_.use("PLAIN_READINGS");
    }
  }
  std::string time(size_t index, const std::string& of_clock = "TS_CLOCK") {
    const auto* const written = argument<TimeArgument>(index);
    if (written == nullptr) return no_structure(index);
    note_absolute(*written);
    const bool is_timeval = id_ == CallId::select;
    return declare(is_timeval ? "struct timeval" : "const struct timespec", "when",
                   CValues::time(*written, is_timeval, of_clock));
  }
  // If nothing reads the time left, it overwrites the request, as POSIX allows and C's loops do.
  std::string sleep_times(size_t index, const std::string& of_clock = "TS_CLOCK") {
    const auto* const written = argument<TimeArgument>(index);
    if (written == nullptr || call_.outputs[0] != Pointer::good || !call_.fields.fields.empty()) {
      const std::string request = time(index, of_clock);
      return request + ", " + output("struct timespec", "{0}");
    }
    note_absolute(*written);
    declare("struct timespec", "when",
            CValues::time(*written, /*in_microseconds=*/false, of_clock));
    return "&when, &when";
  }
  std::string setting(size_t index) {
    const auto* const written = argument<SettingArgument>(index);
    if (written == nullptr) return no_structure(index);
    note_absolute(written->value);
    const bool is_itimer = id_ == CallId::setitimer;
    if (!is_itimer && !operand(0).name && written->value.from != TimeArgument::From::zero) {
      refuse("'start' and 'now' need a timer that has a name");
    }
    const std::string of_clock = fmt::format("ts_clock_of({})", named(0));
    std::string members = ".it_value = " + CValues::time(written->value, is_itimer, of_clock);
    if (written->interval != TimeArgument{}) {
      members += ", .it_interval = " + CValues::time(written->interval, is_itimer, of_clock);
    }
    return declare(is_itimer ? "const struct itimerval" : "const struct itimerspec", "setting",
                   "{" + members + "}");
  }

  std::string event() {
    const auto* const written = argument<EventArgument>(1);
    if (written == nullptr) {
      values_.signal(context_.scenario.config.profile.signals().alarm);
      return no_structure(1);
    }
    std::string members = fmt::format(
        ".sigev_notify = {}", values_.constant(Type::notify, static_cast<int>(written->notify)));
    if (written->notify == Notify::thread) {
      if (std::ranges::count(call_.fields.fields, Field::id, &FieldPattern::field) > 0) {
        refuse("the C library hides the id of a SIGEV_THREAD timer");
      }
      needs_.use("THREADS");
      members += ", .sigev_notify_function = " + context_.thread_function(written->function, call_);
    } else {
      members += ", .sigev_signo = " + values_.signal(written->signal);
    }
    if (written->value != 0) members += ", .sigev_value = " + values_.payload(written->value);
    std::string address = declare("struct sigevent", "event", "{" + members + "}");
    if (written->notify == Notify::thread_id) {
      const Operand& thread = written->thread;
      add("event.sigev_notify_thread_id = {};",
          thread.name ? fmt::format("(pid_t)ts_thread(c, {})->tid", values_.name(*thread.name))
                      : c_integer(thread.number));
    }
    return address;
  }

  // A handler always asks for the signal's details, so signal() is written as a sigaction().
  std::string action() {
    const auto* const bad_options = argument<Pointer>(2);
    if (bad_options != nullptr && *bad_options == Pointer::bad) return no_structure(2);
    if (argument<Operand>(1) == nullptr) return no_structure(1);
    const auto* const written = argument<SignalAction>(2);
    SignalAction options = written != nullptr ? *written : SignalAction{};
    if (id_ == CallId::signal) options.flags = SignalAction::kRestart;
    const auto handler = static_cast<Handler>(number(1));
    if (handler >= kCatch) options.flags |= SignalAction::kSigInfo;
    std::string address = declare(
        "struct sigaction", "action",
        fmt::format("{{{}, .sa_flags = {}}}",
                    handler >= kCatch ? ".sa_sigaction = " + context_.signal_function(handler)
                                      : ".sa_handler = " + constant(1),
                    values_.flags(CallId::sigaction, options.flags)));
    add("action.sa_mask = *{};", values_.signal_set(options.mask));
    return address;
  }

  std::string limit() {
    const auto amount = [&](uint64_t value) {
      return value == ResourceLimit::kInfinity ? fmt::format("ts_infinity({})", constant(0))
                                               : fmt::format("{}u", value);
    };
    if (argument<Pointer>(1) != nullptr) return no_structure(1);
    const auto* const both = argument<ResourceLimit>(1);
    return declare(
        "const struct rlimit", "limit",
        fmt::format("{{.rlim_cur = {}, .rlim_max = {}}}",
                    amount(both != nullptr ? both->soft : number(1)),
                    both != nullptr ? amount(both->hard) : "ts_hard_limit(" + constant(0) + ")"));
  }

  // ---- The call ----

  // A braced list evaluates its arguments in order, so their declarations come in order.
  void invoke(std::string_view function, const Lines& arguments, std::string_view by = "") {
    add("ts_return{}(c, {}({}));", by, function, fmt::join(arguments, ", "));
  }
  void invoke(const Lines& arguments) { invoke(call_.spec->name, arguments); }
  void invoke_for_error(std::string_view function, const Lines& arguments) {
    invoke(function, arguments, "_error");
  }
  void use_linux(std::string_view header) {
    needs_.on_linux(call_.spec->name);
    needs_.headers.emplace(header);
  }
  void use_alarm(const std::string& part) {
    needs_.use(part);
    values_.signal(context_.scenario.config.profile.signals().alarm);
  }
  void use_processes(bool is_privileged = false) {
    needs_.use("PROCESSES");
    if (is_privileged && !context_.scenario.config.root) needs_.use("UNPRIVILEGED");
  }

  void make_call() {
    const std::string count = fmt::format("{}u", number(0));
    switch (id_) {
      case CallId::alarm: use_alarm("ALARMS"); return invoke({count});
      case CallId::ualarm:
        use_alarm("ITIMERS");
        return invoke("(int)ualarm", {count, fmt::format("{}u", number(1))});
      case CallId::setitimer:
        use_alarm("ITIMERS");
        return invoke({constant(0), setting(1), old_setting("struct itimerval")});
      case CallId::getitimer:
        use_alarm("ITIMERS");
        return invoke({constant(0), old_setting("struct itimerval")});
      case CallId::timer_create: return create_timer();
      case CallId::timer_settime:
        return invoke({timer(), flags(1), setting(2), old_setting("struct itimerspec")});
      case CallId::timer_gettime: return invoke({timer(), old_setting("struct itimerspec")});
      case CallId::timer_getoverrun: return invoke({timer()});
      case CallId::timer_delete: return invoke({"ts_deleting(" + timer() + ")"});

      case CallId::timerfd_create:
        use_linux("sys/timerfd.h");
        invoke({clock(), flags(1)});
        return add("ts_name_file(c, {}, {});", bound(), clock());
      case CallId::timerfd_settime:
        use_linux("sys/timerfd.h");
        return invoke({file(), flags(1), setting(2), old_setting("struct itimerspec")});
      case CallId::timerfd_gettime:
        use_linux("sys/timerfd.h");
        return invoke({file(), old_setting("struct itimerspec")});
      case CallId::signalfd:
        use_linux("sys/signalfd.h");
        invoke({file(), set(1), flags(2)});
        return add("ts_name_file(c, {}, TS_CLOCK);", bound());
      case CallId::read: {
        use_linux("sys/signalfd.h");
        needs_.use("READS");
        add("struct signalfd_siginfo got = {{0}};");
        const Pointer buffer = call_.outputs[0];
        return add("ts_return_read(c, read({}, {}, sizeof got), &got);", file(),
                   buffer == Pointer::good ? "&got" : values_.pointer(buffer));
      }
      case CallId::close: return invoke({file()});
      case CallId::poll:
      case CallId::ppoll: return poll();
      case CallId::select:
      case CallId::pselect: return select();

      case CallId::clock_gettime:
      case CallId::clock_getres:
        return invoke({clock(), output("struct timespec", "{.tv_sec = -1}")});
      case CallId::clock_settime:
        needs_.sets_clock = true;
        use_processes(/*is_privileged=*/true);
        return invoke({clock(), time(1, clock())});
      case CallId::adjtimex: return adjust_clock();
      case CallId::nanosleep: return invoke({sleep_times(0)});
      case CallId::clock_nanosleep:
        needs_.posix_option("_POSIX_CLOCK_SELECTION");
        return invoke_for_error("clock_nanosleep", {clock(), flags(1), sleep_times(2, clock())});
      case CallId::sleep:
      case CallId::usleep:
        // POSIX lets these be made of SIGALRM.
        values_.signal(context_.scenario.config.profile.signals().alarm);
        return invoke({count});
      case CallId::pthread_cond_timedwait:
        needs_.use("THREADS");
        needs_.use("CONDITIONS");
        return invoke_for_error("ts_cond_timedwait", {clock(), time(1, clock()).substr(1)});
      case CallId::pause: return invoke({});

      case CallId::sigaction:
      case CallId::signal:
        return invoke("sigaction",
                      {signal(0), action(),
                       call_.outputs[0] == Pointer::bad ? values_.pointer(Pointer::bad) : "NULL"});
      case CallId::sigprocmask:
        if (needs_.uses("JUMPS") && context_.scripted && argument<SignalSet>(1) != nullptr) {
          add("ts_foresee(c, {}, {});", constant(0), set(1));
        }
        return invoke({constant(0), set(1), output("sigset_t", "*TS_SIGSET(SIGKILL, 0)")});
      case CallId::sigpending: return invoke({output("sigset_t", "*TS_SIGSET(SIGKILL, 0)")});
      case CallId::sigsuspend: return invoke({set(0)});
      case CallId::sigwaitinfo:
      case CallId::sigtimedwait: return wait_for_signal();
      case CallId::kill: return invoke({"ts_pid(c, " + named(0) + ")", signal(1)});
      case CallId::tgkill: return invoke_for_error("ts_tgkill", {"c", named(0), signal(1)});
      case CallId::sigqueue:
        return invoke({"ts_pid(c, " + named(0) + ")", signal(1), values_.payload(number(2))});
      case CallId::raise: return invoke({signal(0)});
      case CallId::siglongjmp: return invoke("ts_siglongjmp", {"c", c_integer(number(0))});

      case CallId::fork: use_processes(); return invoke("ts_fork", {bound()});
      case CallId::pthread_create:
        needs_.use("THREADS");
        needs_.use("DIRECTED");
        return invoke_for_error("ts_pthread_create", {bound()});
      case CallId::exec:
        if (!context_.scripted && call_.whole().end != call_.span.end) {
          refuse("the result of an exec in a handler cannot be checked");
        }
        use_processes();
        return invoke("ts_exec", {"c"});
      case CallId::exit: use_processes(); return invoke("ts_exit", {c_integer(number(0))});
      case CallId::pthread_exit:
        needs_.use("THREADS");
        use_processes();
        return invoke("ts_pthread_exit", {"c"});
      case CallId::waitpid: {
        use_processes();
        add("int got = 0;");
        const Pointer status = call_.outputs[0];
        return add("ts_return_wait(c, waitpid({}, {}, 0), &got);",
                   operand(0).name ? "ts_thread(c, " + named(0) + ")->pid" : c_integer(number(0)),
                   status == Pointer::good ? "&got" : values_.pointer(status));
      }
      case CallId::setrlimit:
        use_processes(/*is_privileged=*/true);
        return invoke({resource(), limit()});
      case CallId::getrlimit:
        use_processes();
        return invoke({resource(), output("struct rlimit", "{0, 0}")});
      case CallId::getrusage:
        use_processes();
        needs_.use("CPU");
        return invoke({constant(0), output("struct rusage", "{.ru_utime.tv_sec = -1}")});
      case CallId::prctl: {
        const auto option = PrctlOption(number(0));
        if (option != PrctlOption::set_timer_slack && option != PrctlOption::get_timer_slack) {
          refuse("of prctl's options, only those for timer slack can be exported");
        }
        use_processes();
        needs_.use("SLACK");
        return invoke({constant(0), fmt::format("{}UL", number(1)), "0UL", "0UL", "0UL"});
      }
      case CallId::sysconf: add("errno = 0;"); return invoke({constant(0)});

      case CallId::compute:
        needs_.use("CPU");
        needs_.use("COMPUTES");
        needs_.constant("CLOCK_THREAD_CPUTIME_ID");
        if (number(1) != 0) needs_.on_linux("a known way to compute in the kernel");
        return invoke("ts_compute", {"c", c_duration(number(0)), c_integer(number(1))});
      case CallId::slow_read:
        use_linux("sys/timerfd.h");
        needs_.headers.emplace("fcntl.h");
        needs_.use("SLOW_READS");
        return invoke_for_error("ts_slow_read", {c_duration(number(0))});
      case CallId::count: return invoke("ts_count", {signal(0)});

      case CallId::gettimerid:
      case CallId::reltimerid:
      case CallId::incinterval:
      case CallId::absinterval:
      case CallId::getinterval:
      case CallId::resinc:
      case CallId::resabs: refuse("only AIX has this call");
    }
  }

  std::string resource() {
    std::string word = constant(0);
    if (Resource(number(0)) == Resource::cpu_seconds) needs_.use("CPU");
    // Any other is refused by the model, whatever its number means to a real system.
    return word.starts_with("RLIMIT_") ? word : "9999";
  }

  void create_timer() {
    if (argument<Operand>(2) != nullptr) refuse("the C library cannot choose a timer's id");
    needs_.use("TIMERS");
    add("timer_t got = {{0}};");
    const Pointer id = call_.outputs[0];
    invoke({clock(), event(), id == Pointer::good ? "&got" : values_.pointer(id)});
    add("ts_name_timer(c, {}, got, {});", bound(), clock());
  }

  void adjust_clock() {
    needs_.sets_clock = true;
    use_linux("sys/timex.h");
    use_processes(/*is_privileged=*/true);
    const auto* const wanted = argument<ClockAdjustment>(0);
    if (wanted == nullptr) return invoke({no_structure(0)});
    needs_.use("ADJUSTS_CLOCK");
    add("struct timex change = {{.modes = {} | {}, .constant = {}, .freq = {}L * 65536}};",
        wanted->tai ? "ADJ_TAI" : "0", wanted->ppm ? "ADJ_FREQUENCY" : "0", wanted->tai.value_or(0),
        wanted->ppm.value_or(0));
    add("ts_return(c, adjtimex(&change) < 0 ? -1 : 0);");
  }

  void wait_for_signal() {
    Lines arguments = {set(0), output("siginfo_t", "{0}")};
    if (id_ == CallId::sigtimedwait) arguments.push_back(time(1));
    invoke(arguments);
    if (!call_.fields.fields.empty()) add("c->event = ts_details(&got);");
  }

  void poll() {
    needs_.headers.emplace("poll.h");
    Lines files;
    for (const Argument& watched : call_.watched()) {
      ready_.push_back(fmt::format("files[{}].revents", files.size()));
      files.push_back(fmt::format("{{{}, POLLIN, 0}}", values_.file(std::get<Operand>(watched))));
    }
    if (!files.empty()) add("struct pollfd files[] = {{{}}};", fmt::join(files, ", "));
    const std::string list = files.empty() ? "NULL" : "files";
    const std::string count = std::to_string(files.size());
    if (id_ == CallId::ppoll) {
      needs_.on_linux("ppoll");
      return invoke({list, count, time(1), set(2)});
    }
    const auto* const limit = argument<TimeArgument>(1);
    invoke(
        {list, count,
         c_integer(limit != nullptr ? limit->seconds * 1000 + limit->fraction / 1'000'000 : -1)});
  }

  void select() {
    needs_.headers.emplace("sys/select.h");
    add("fd_set files;");
    add("FD_ZERO(&files);");
    for (const Argument& watched : call_.watched()) {
      const auto& one = std::get<Operand>(watched);
      if (!one.name && one.number < 0) refuse("an fd_set cannot hold a negative descriptor");
      add("FD_SET({}, &files);", values_.file(one));
      ready_.push_back(fmt::format("FD_ISSET({}, &files)", values_.file(one)));
    }
    Lines arguments = {ready_.empty() ? "0" : "200", "&files", "NULL", "NULL", time(1)};
    if (id_ == CallId::pselect) arguments.push_back(set(2));
    invoke(arguments);
  }

  // ---- Checks ----

  std::string written(Span span) const { return plain_text(context_.scenario.source->text(span)); }

  static std::string either(const Lines& tests) {
    return tests.size() == 1 ? tests[0] : fmt::format("TS_EITHER({})", fmt::join(tests, ", "));
  }

  void check_set(std::string_view what, const Pattern& pattern) {
    Lines tests;
    for (const Alternative& one : pattern.alternatives) {
      if (one.kind != Alternative::Kind::range || one.low == -1) continue;
      tests.push_back(
          fmt::format("ts_same(&got, {})", values_.signal_set(SignalSet::from_bits(one.low))));
    }
    if (tests.empty() || call_.outputs[0] != Pointer::good) return;
    add(R"(if (!c->error) ts_check_set(c, "{}", &got, {}, "{}");)", what, either(tests),
        written(pattern.span));
  }

  std::string result_test(const Alternative& one) {
    if (one.kind == Alternative::Kind::never) return "0";
    if (one.kind == Alternative::Kind::error) {
      const std::string error = error_name(static_cast<int>(one.low));
      if (error == "EOPNOTSUPP") return "c->error == ENOTSUP || c->error == EOPNOTSUPP";
      if (error != "EINVAL" && error != "EINTR" && error != "EAGAIN") needs_.constant(error);
      return "c->error == " + error;
    }
    const Type type = call_.spec->result;
    if (one.low == -1 && one.high == -1) {
      return id_ == CallId::alarm ? "c->result == UINT_MAX" : "c->result == -1";
    }
    if (one.kind != Alternative::Kind::range || type == Type::signal_set) return "!c->error";
    if (call_.spec->creates() && type != Type::descriptor) refuse("an id is a field, not a result");
    if (type == Type::descriptor) use_processes();
    if (type == Type::microseconds) {
      return fmt::format("(!c->error && ts_holds(TS_LEFT, c->result * US, TS_IN({}, {})))",
                         c_duration(one.low), c_duration(one.high));
    }
    const bool is_signal = type == Type::signal || (id_ == CallId::read && is_signal_written());
    const auto text = [&](Number value) {
      return is_signal               ? values_.signal(value)
             : type == Type::seconds ? c_duration(value)
                                     : c_integer(value);
    };
    const std::string_view result = type == Type::seconds ? "c->result * SEC" : "c->result";
    if (one.low == one.high) return fmt::format("{} == {}", result, text(one.low));
    return fmt::format("(!c->error && {0} >= {1} && {0} <= {2})", result, text(one.low),
                       text(one.high));
  }
  bool is_signal_written() const {
    return written(call_.result.span).find_first_of("Ss") != std::string::npos;
  }

  void check_result() {
    Lines tests;
    for (const Alternative& one : call_.result.alternatives) tests.push_back(result_test(one));
    const bool is_success = std::ranges::count(tests, "!c->error") == std::ssize(tests);
    add(R"(ts_result(c, {}, "{}");)", is_success ? "!c->error" : either(tests),
        is_success ? "no error" : written(call_.result.span));
    if (call_.spec->result == Type::signal_set) check_set("pending", call_.result);
  }

  // What the clock reads at time 0 on the model.
  Duration model_start() const {
    using enum ClockId;
    const auto clock = ClockId(number(0));
    if (argument<Operand>(0) == nullptr || number(0) < 0) return {};
    if (clock == process_cputime || clock == thread_cputime) return {};
    const bool is_wall =
        clock == realtime || clock == realtime_coarse || clock == realtime_alarm || clock == tai;
    return is_wall ? kRealtimeAtStart : kUptimeAtStart;
  }

  void check_field(const FieldPattern& pattern) {
    const Field field = pattern.field;
    const auto check = [&](std::string_view kind, const std::string& value, Duration start = {}) {
      add(R"(ts_check(c, "{}", TS_{}, {}, {});)", name_of(field), kind, value,
          values_.choice(pattern.pattern, type_of(field), start));
    };
    const std::string in_ns =
        id_ == CallId::setitimer || id_ == CallId::getitimer ? "ts_us" : "ts_ns";
    switch (field) {
      case Field::value: return check("LEFT", in_ns + "(got.it_value)");
      case Field::interval: return check("SPAN", in_ns + "(got.it_interval)");
      case Field::id:
        use_processes();
        needs_.on_linux("ids that are known beforehand");
        return check("NUMBER", id_ == CallId::timer_create ? "ts_id(got)" : "c->result");
      case Field::time:
        return check("READING", "ts_ns(got) - ts_start(" + clock() + ")", model_start());
      case Field::res: return check("SPAN", "ts_ns(got)");
      case Field::rem:
        if (id_ != CallId::select) return check("LEFT", "ts_ns(got)");
        return check("LEFT", argument<TimeArgument>(1) != nullptr ? "ts_us(when)" : "0");
      case Field::old: return check_set("old", pattern.pattern);
      case Field::exit: return check("NUMBER", "WIFEXITED(got) ? WEXITSTATUS(got) : -1");
      case Field::signal: return check("NUMBER", "WIFSIGNALED(got) ? WTERMSIG(got) : -1");
      case Field::overruns:
        needs_.skips.emplace("!defined si_overrun", "the system has no si_overrun");
        return check("NUMBER", "ts_overruns(" + signal(0) + ")");
      case Field::ready: {
        std::string bits = "0";
        for (size_t i = 0; i < ready_.size(); ++i) {
          bits += fmt::format(" | ({} ? 1ULL << {} : 0)", ready_[i], i);
        }
        return check("NUMBER", "c->error ? 0 : (long long)(" + bits + ")");
      }
      case Field::utime: return check("READING", "ts_us(got.ru_utime)");
      case Field::stime: return check("READING", "ts_us(got.ru_stime)");
      case Field::cur:
      case Field::max:
        return check("NUMBER",
                     fmt::format("ts_limit({}, got.rlim_{})", resource(), name_of(field)));
      default: lines_.push_back(write_signal_check(pattern, false, values_, needs_));
    }
  }

  const Call& call_;
  const CallWriting& context_;
  const CallId id_ = call_.spec->id;
  Needs& needs_ = context_.needs;
  CValues values_{context_.scenario, needs_};
  Lines lines_;
  Lines ready_;  // For each watched descriptor, whether it is ready.
};

}  // namespace

Lines write_call(const Call& call, const CallWriting& context) {
  return CallWriter(call, context).write();
}

bool has_bad_pointer(const Call& call) {
  using enum CallId;
  const auto is_one_of = [&](std::initializer_list<CallId> ids) {
    return std::ranges::count(ids, call.spec->id) > 0;
  };
  const bool may_lack_output =
      is_one_of({setitimer, timer_settime, timerfd_settime, clock_getres, nanosleep,
                 clock_nanosleep, sigaction, sigprocmask, sigwaitinfo, sigtimedwait, waitpid});
  const Pointer output = call.outputs[0];
  if (output == Pointer::bad || (output == Pointer::null && !may_lack_output)) return true;
  for (size_t i = 0; i < call.arguments.size(); ++i) {
    const auto* const pointer = std::get_if<Pointer>(&call.arguments[i]);
    if (pointer == nullptr) continue;
    const bool may_be_null =
        is_one_of({timer_create, sigaction, sigprocmask, poll, ppoll, select, pselect}) ||
        (call.spec->id == sigtimedwait && i == 1);
    if (*pointer == Pointer::bad || !may_be_null) return true;
  }
  const bool takes_timer =
      is_one_of({timer_settime, timer_gettime, timer_getoverrun, timer_delete});
  // To the C library, a negative timer_t is the address of a SIGEV_THREAD timer.
  return takes_timer && std::get<Operand>(call.arguments[0]).number < 0;
}

std::string write_signal_check(const FieldPattern& pattern, bool of_callback, CValues& values,
                               Needs& needs) {
  const Field field = pattern.field;
  if (field == Field::overrun && !of_callback) {
    needs.skips.emplace("!defined si_overrun", "the system has no si_overrun");
  }
  if (field == Field::timer) needs.on_linux("a signal that tells its timer");
  std::string seen = fmt::format("c->event.{}", name_of(field));
  for (const Alternative& one : pattern.pattern.alternatives) {
    if (field == Field::payload && one.kind == Alternative::Kind::name) seen = "c->event.as_timer";
    if (field == Field::payload) values.payload(static_cast<int64_t>(one.low));
    if (field == Field::timer && of_callback && one.kind != Alternative::Kind::name) {
      throw Mistake{pattern.span, "the C library hides the id of a SIGEV_THREAD timer"};
    }
  }
  return fmt::format(R"(ts_check(c, "{}", TS_NUMBER, {}, {});)", name_of(field), seen,
                     values.choice(pattern.pattern, type_of(field)));
}

}  // namespace timersim
