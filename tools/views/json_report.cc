#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>
#include <boost/json/value.hpp>

#include "tools/language/encoding.h"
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
  object["width"] = diagnostic.width;
  if (diagnostic.time) object["time_ns"] = diagnostic.time->since_zero().ns();
  return object;
}

// The enumerator, up to `last`, that has this name.
template <typename Enum>
Enum named(const json::value& name, Enum last) {
  for (auto i = static_cast<int>(last); i > 0; --i) {
    if (name.as_string() == name_of(static_cast<Enum>(i))) return static_cast<Enum>(i);
  }
  return Enum{};
}

Diagnostic read_diagnostic(const json::object& object, const std::string& file) {
  const auto text = [&](const char* key) {
    return object.contains(key) ? std::string(object.at(key).as_string()) : "";
  };
  const auto number = [&](const char* key) { return object.at(key).to_number<size_t>(); };
  Diagnostic diagnostic{named(object.at("severity"), Diagnostic::Severity::note),
                        file,
                        {number("line"), number("column")},
                        text("source"),
                        number("width"),
                        text("message"),
                        text("expected"),
                        text("actual")};
  for (const json::value& note : object.at("notes").as_array())
    diagnostic.notes.emplace_back(note.as_string());
  if (object.contains("time_ns"))
    diagnostic.time = Instant(Duration(object.at("time_ns").as_int64()));
  return diagnostic;
}

}  // namespace

std::optional<RunResult> read_json(const std::string& text, const std::string& file) try {
  const json::value run = json::parse(text).at("results").at(0);
  RunResult result{file, std::string(run.at("profile").as_string()),
                   named(run.at("status"), Verdict::skipped)};
  for (const json::value& diagnostic : run.at("diagnostics").as_array()) {
    result.diagnostics.push_back(read_diagnostic(diagnostic.as_object(), file));
  }
  return result;
} catch (const std::exception&) {
  return std::nullopt;
}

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
    if (const auto score = result.score) {
      runs.back().as_object()["score"] = {{"right", score->right}, {"total", score->total}};
    }
  }
  const Summary summary(results);
  out << json::object{{"passed", summary.passed},
                      {"failed", summary.failed},
                      {"skipped", summary.skipped},
                      {"results", std::move(runs)}}
      << '\n';
}

}  // namespace timersim
