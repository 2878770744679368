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
#include "tools/exec/explore/explore.h"
#include "tools/exec/source/listing.h"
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
    if (options.format == "html") listing_.emplace();
    writer_ = make_trace_writer({fmt::format("{}", fmt::join(arguments.operands, " ")), profile,
                                 labels_, listing_ ? &listing_->source() : nullptr},
                                options, text_);
  }

  TraceWriter* writer() const { return writer_.get(); }

  void give_lines_to(exec::Options& options) {
    if (!listing_) return;
    options.line_of_call = [this](exec::Tracee& tracee) { return listing_->line_of(tracee); };
  }

  void save(std::ostream& notes) const {
    if (listing_ && listing_->lacks_addr2line()) {
      notes << "timersim: to see the source in the page, install addr2line, which is in binutils\n";
    }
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
  std::optional<exec::Listing> listing_;  // Only the page shows the source.
  std::ostringstream text_;
  std::unique_ptr<TraceWriter> writer_;
};

// Nothing without --explore.
std::optional<exec::SearchLimits> search_limits_from(const Arguments& arguments) {
  if (!arguments.has("explore")) {
    for (const std::string option : {"runs", "delay", "compare-output", "jobs"}) {
      if (arguments.has(option)) throw UsageError{"--" + option + " needs --explore"};
    }
    return std::nullopt;
  }
  if (arguments.has("schedule")) throw UsageError{"give either --explore or --schedule"};
  constexpr int64_t kMostJobs = 512;
  const auto jobs = arguments.positive_number("jobs").value_or(exec::usable_cpus());
  return exec::SearchLimits{.runs = arguments.positive_number("runs"),
                            .delay = arguments.duration("delay").value_or(Duration::max()),
                            .jobs = static_cast<size_t>(std::min(jobs, kMostJobs)),
                            .compares_output = arguments.has("compare-output")};
}

// Nothing without --schedule.
std::optional<exec::Token> token_from(const Arguments& arguments) {
  const std::optional<std::string> text = arguments.text("schedule");
  if (!text) return std::nullopt;
  const auto token = exec::parse_token(*text);
  if (!token) throw UsageError{"--schedule: " + token.error()};
  return *token;
}

// Those that a replay needs in order to run the same.
std::vector<std::string> options_to_repeat(const Arguments& arguments, const KernelConfig& config) {
  std::vector<std::string> words;
  for (const std::string option : {"profile", "user", "start", "seed"}) {
    std::optional<std::string> value = arguments.text(option);
    if (option == "start" && value == "now") {
      const Timespec start = Timespec::from(config.realtime_at_start);
      value = fmt::format("@{}.{:09}", start.seconds, start.fraction);
    }
    if (value) words.insert(words.end(), {"--" + option, *value});
  }
  return words;
}

template <typename Run>
ExitStatus run_or_report(Console& console, Run run) try {
  return run();
} catch (const exec::CannotRun& failure) {
  console.err << "timersim: " << failure.message << '\n';
  return {.code = failure.status};
}

}  // namespace

ExitCode exec_program(const Arguments& arguments, Console& console) {
  exec::Program program = {arguments.operands, config_from(arguments), options_from(arguments)};
  const KernelConfig& config = program.config;
  const std::optional<exec::SearchLimits> limits = search_limits_from(arguments);
  const std::optional<exec::Token> token = token_from(arguments);
  if ((limits || token) && arguments.text("cpu-time") == "measured") {
    throw UsageError{"with --cpu-time measured, a schedule would not repeat"};
  }
  if (arguments.operands.empty()) throw UsageError{"name a program to run, after '--'"};
  std::optional<TraceFile> trace;
  if (arguments.has("trace")) trace.emplace(arguments, config.profile);
  for (const std::string option : {"format", "explain", "width"}) {
    if (!trace && arguments.has(option)) throw UsageError{"--" + option + " needs --trace FILE"};
  }

  if (trace) trace->give_lines_to(program.options);
  TraceWriter* const writer = trace ? trace->writer() : nullptr;
  const ExitStatus status = run_or_report(console, [&]() -> ExitStatus {
    if (token) return exec::replay_program(program, *token, console.out, console.err, writer);
    if (!limits) {
      return exec::run_program(program.command, config, console.err, writer, program.options);
    }
    const bool holds = exec::explore_program(program, *limits, options_to_repeat(arguments, config),
                                             console.out, console.err, writer);
    return {.code = holds ? 0 : 1};
  });
  if (trace) trace->save(console.err);
  return exit_like(status);
}

}  // namespace timersim
