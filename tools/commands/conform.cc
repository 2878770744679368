#include "tools/commands/conform.h"

#include <algorithm>

#include "tools/commands/export.h"
#include "tools/views/conformance_view.h"

namespace timersim {
namespace {

std::string c_text_of(const SuiteFile& file) {
  return export_sources({{file.source, file.path}}).value().files.front().text;
}

void write_conformance(const std::vector<Conformance>& systems, const std::string& format,
                       Style style, std::ostream& out) {
  std::vector<RunResult> results;
  for (const Conformance& system : systems) {
    if (format == "text") write_conformance_text(out, system, style);
    if (format == "profile") out << system.profile;
    std::ranges::move(as_results(system), std::back_inserter(results));
  }
  if (format == "tap") write_tap(out, results);
  if (format == "junit") write_junit(out, results);
  if (format == "json") write_conformance_json(out, systems, c_text_of);
  if (format == "html") write_conformance_page(out, systems, c_text_of);
}

}  // namespace

std::vector<TextFile> export_suite() {
  std::vector<ExportInput> inputs;
  for (const SuiteFile& file : conformance_suite()) inputs.push_back({file.source, file.path});
  return export_sources(inputs).value().files;
}

const std::vector<std::string>& conform_formats() {
  static const std::vector<std::string> formats = {"text", "tap",  "junit",
                                                   "json", "html", "profile"};
  return formats;
}

OrMistakes<ExitCode> conform(const std::vector<TextFile>& logs, const std::string& format,
                             Style style, std::ostream& out) {
  if (format == "profile" && logs.size() > 1) {
    throw UsageError{"a profile file describes one system: give one log"};
  }
  std::vector<Conformance> systems;
  for (const auto& [name, bytes] : logs) {
    if (systems.emplace_back(judge_log(read_log(bytes), name)).results > 0) continue;
    return tl::unexpected(std::vector{Diagnostic::about(
        name,
        "this has no result of the conformance suite: a log is what `sh FOLDER/run` prints, after "
        "`timersim export scenarios/conformance -o FOLDER` and `make -C FOLDER`")});
  }
  write_conformance(systems, format, style, out);
  const bool has_failed = std::ranges::any_of(systems, [](const Conformance& system) {
    return system.count(Compliance::violates) > 0 || system.is_cut_short();
  });
  return has_failed ? ExitCode::failed : ExitCode::ok;
}

}  // namespace timersim
