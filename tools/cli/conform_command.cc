#include <fmt/format.h>

#include <fstream>
#include <sstream>

#include "tools/analysis/conform/suite.h"
#include "tools/cli/command.h"
#include "tools/cli/exported_files.h"
#include "tools/cli/files.h"
#include "tools/cli/real_options.h"
#include "tools/commands/conform.h"
#include "tools/commands/real/run_exported.h"

namespace timersim {
namespace {

// A serial console's log need not be text, so it is not read as a document.
tl::expected<TextFile, Diagnostic> read_log_file(const std::string& path, std::istream& in) {
  std::ostringstream bytes;
  if (path == kStandardInput) {
    bytes << in.rdbuf();
    return TextFile{"standard input", bytes.str()};
  }
  std::error_code error;
  const std::ifstream file(path, std::ios::binary);
  if (!file || std::filesystem::is_directory(path, error)) {
    return tl::unexpected(Diagnostic::about(
        path, "cannot read this log: " + std::generic_category().message(file ? EISDIR : errno)));
  }
  bytes << file.rdbuf();
  return TextFile{path, bytes.str()};
}

ExitCode judge_system(const Arguments& arguments, Console& console) {
  const std::string format = arguments.choice("format", conform_formats());
  std::vector<TextFile> logs;
  for (const std::string& path : arguments.operands) {
    if (arguments.has("on") || arguments.has("kernel") || arguments.has("tolerance")) {
      throw UsageError{"--on, --kernel and --tolerance run the suite, so they take no log"};
    }
    auto log = read_log_file(path, console.in);
    if (!log) return report_mistakes(console, {log.error()});
    logs.push_back(std::move(*log));
  }
  const std::string machine = arguments.choice("on", {"host", "qemu"});
  const RealOptions real = real_options(arguments, kSuiteLateness);
  const std::optional<std::string> kept = arguments.text("keep");
  const auto keep = [&](const std::vector<TextFile>& files) {
    return kept ? write_exported_files(*kept, files) : std::vector<Diagnostic>();
  };

  // The log is written empty first, so that a file in its way is found before the long run.
  const std::string heading = fmt::format("# {}\n", kExportMark);
  std::vector<TextFile> files = kept || logs.empty() ? export_suite() : std::vector<TextFile>();
  if (logs.empty()) files.push_back({"log", heading});
  std::vector<Diagnostic> problems = keep(files);
  if (problems.empty() && logs.empty()) {
    logs.push_back({real.kernel_image.value_or(machine), run_exported(files, real, console.err)});
    problems = keep({{"log", heading + logs[0].text}});
  }
  if (!problems.empty()) return report_mistakes(console, problems);
  const auto status = conform(logs, format, console.style, console.out);
  return status ? *status : report_mistakes(console, status.error());
}

}  // namespace

Command conform_command() {
  return {
      "conform",
      "[LOG...]",
      "check a kernel or a C library against POSIX's rules for timers",
      {
          {"on", "MACHINE", "host (this system, the default) or qemu; both need a C compiler"},
          kKernelOption,
          {"tolerance", "TIME", "how late the system may be (default: 25ms)"},
          {"format", "FORMAT", "text, tap, junit, json, html or profile"},
          {"keep", "FOLDER", "write the suite's C files there, and the log of a run"},
      },
      "  timersim conform\n"
      "  timersim conform --on qemu --kernel bzImage --format junit > timers.xml\n"
      "  timersim conform --format html board.log linux.log > both.html\n",
      judge_system,
  };
}

}  // namespace timersim
