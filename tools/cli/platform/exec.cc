#include "tools/cli/platform/exec.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/resource.h>

#include <algorithm>
#include <csignal>
#include <cstring>
#include <fstream>
#include <sstream>

#include "tools/exec/exec.h"
#include "tools/exec/start_time.h"
#include "tools/language/encoding.h"
#include "tools/views/trace_writer.h"

namespace timersim {
namespace {

Duration start_from(const Arguments& arguments) {
  const std::optional<std::string> text = arguments.text("start");
  if (!text) return kRealtimeAtStart;
  if (const std::optional<Duration> start = exec::parse_start_time(*text)) return *start;
  throw UsageError{
      fmt::format("--start needs a time from 1970 to 2199, as in now, @2147483640, 2038-01-19 or "
                  "2038-01-19T03:14:00Z, not '{}'",
                  printable(*text))};
}

KernelConfig config_from(const Arguments& arguments) {
  const Profile& profile = arguments.has("profile") ? *arguments.profile() : *find_profile("linux");
  if (!exec::has_linux_interface(profile)) {
    std::string usable;
    for (const Profile& other : all_profiles()) {
      if (exec::has_linux_interface(other)) usable.append(" ").append(other.name);
    }
    throw UsageError{"a Linux program cannot run on " + std::string(profile.name) +
                     ", which has other calls or signal numbers; use one of:" + usable};
  }
  return {.profile = profile,
          .root = arguments.choice("user", {"normal", "root"}) == "root",
          .realtime_at_start = start_from(arguments)};
}

exec::Options options_from(const Arguments& arguments) {
  return {
      .closed = arguments.has("closed"),
      .seed = arguments.whole_number("seed"),
      .measures_computation = arguments.choice("cpu-time", {"measured", "counted"}) == "measured"};
}

// Ends timersim as the program ended, so that its caller sees no difference.
ExitCode exit_like(ExitStatus status) {
  if (status.signal == 0) return static_cast<ExitCode>(status.code);
  const rlimit no_core = {};
  setrlimit(RLIMIT_CORE, &no_core);
  std::signal(status.signal, SIG_DFL);
  sigset_t all;
  sigfillset(&all);
  sigprocmask(SIG_UNBLOCK, &all, nullptr);
  std::raise(status.signal);
  return static_cast<ExitCode>(128 + status.signal);
}

// The trace is kept in memory until the end, so that the program inherits no descriptor for it.
class TraceFile {
 public:
  TraceFile(const Arguments& arguments, const Profile& profile)
      : path_(*arguments.text("trace")), labels_(profile) {
    const TraceOptions options{
        .format = arguments.has("format") ? arguments.choice("format", trace_formats())
                                          : format_named_by(path_),
        .explain = arguments.has("explain"),
        .width = static_cast<size_t>(
            arguments.whole_number("width", TraceOptions::kLeastWidth).value_or(0))};
    // Appending finds a bad path before the run, and loses nothing if there is to be none.
    if (!std::ofstream(path_, std::ios::app)) throw cannot_write();
    writer_ = make_trace_writer(
        {fmt::format("{}", fmt::join(arguments.operands, " ")), profile, labels_}, options, text_);
  }

  TraceWriter* writer() const { return writer_.get(); }

  void save() const {
    // What the program has written to a stream of its own must not be overwritten.
    const auto mode = path_.starts_with("/dev/") ? std::ios::app : std::ios::trunc;
    if (!(std::ofstream(path_, mode) << text_.view() << std::flush)) throw cannot_write();
  }

 private:
  static std::string format_named_by(const std::string& path) {
    const auto& formats = trace_formats();
    const auto named = std::ranges::find_if(
        formats, [&](const std::string& format) { return path.ends_with("." + format); });
    return named != formats.end() ? *named : formats.front();
  }

  UsageError cannot_write() const {
    return {fmt::format("cannot write the trace to '{}': {}", path_, std::strerror(errno))};
  }

  std::string path_;
  Labels labels_;
  std::ostringstream text_;
  std::unique_ptr<TraceWriter> writer_;
};

ExitStatus run_or_report(const Arguments& arguments, const KernelConfig& config,
                         const exec::Options& options, TraceWriter* trace, Console& console) try {
  return exec::run_program(arguments.operands, config, console.err, trace, options);
} catch (const exec::CannotRun& failure) {
  console.err << "timersim: " << failure.message << '\n';
  return {.code = failure.status};
}

}  // namespace

ExitCode exec_program(const Arguments& arguments, Console& console) {
  const KernelConfig config = config_from(arguments);
  const exec::Options options = options_from(arguments);
  if (arguments.operands.empty()) throw UsageError{"name a program to run, after '--'"};
  std::optional<TraceFile> trace;
  if (arguments.has("trace")) trace.emplace(arguments, config.profile);
  for (const std::string option : {"format", "explain", "width"}) {
    if (!trace && arguments.has(option)) throw UsageError{"--" + option + " needs --trace FILE"};
  }

  const ExitStatus status =
      run_or_report(arguments, config, options, trace ? trace->writer() : nullptr, console);
  if (trace) trace->save();
  return exit_like(status);
}

}  // namespace timersim
