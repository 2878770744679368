#include <boost/json/serialize.hpp>
#include <boost/json/value.hpp>

#include "tools/script/encoding.h"
#include "tools/views/report.h"

namespace timersim {
namespace {

namespace json = boost::json;

json::array to_json(const std::vector<std::string>& lines) {
  json::array array;
  for (const std::string& line : lines) {
    array.emplace_back(printable(line.substr(line.find_first_not_of(' '))));
  }
  return array;
}

json::object to_json(const Diagnostic& diagnostic) {
  json::object object = {
      {"severity", name_of(diagnostic.severity)}, {"line", diagnostic.position.line},
      {"column", diagnostic.position.column},     {"message", printable(diagnostic.message)},
      {"source", printable(diagnostic.line)},     {"notes", to_json(diagnostic.notes)},
      {"events", to_json(diagnostic.history)},
  };
  if (!diagnostic.expected.empty()) {
    object["expected"] = printable(diagnostic.expected);
    object["actual"] = printable(diagnostic.actual);
  }
  if (diagnostic.time) object["time_ns"] = diagnostic.time->since_zero().ns();
  return object;
}

}  // namespace

void write_json(std::ostream& out, std::span<const RunResult> results) {
  json::array runs;
  for (const RunResult& result : results) {
    json::array diagnostics;
    for (const Diagnostic& diagnostic : result.diagnostics)
      diagnostics.push_back(to_json(diagnostic));
    runs.push_back(json::object{{"file", printable(result.file)},
                                {"profile", result.profile},
                                {"status", name_of(result.verdict)},
                                {"updated", result.updated},
                                {"diagnostics", std::move(diagnostics)}});
  }
  const Summary summary(results);
  out << json::object{{"passed", summary.passed},
                      {"failed", summary.failed},
                      {"skipped", summary.skipped},
                      {"results", std::move(runs)}}
      << '\n';
}

}  // namespace timersim
