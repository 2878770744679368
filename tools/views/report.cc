#include "tools/views/report.h"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "tools/language/encoding.h"
#include "tools/views/quoting.h"

namespace timersim {
namespace {

// In a TAP description, '#' would start a directive and a newline another test.
std::string tap_text(std::string_view text) {
  std::string escaped;
  for (const char c : printable(text)) {
    if (c == '#' || c == '\\') escaped += '\\';
    escaped += c == '\n' ? ' ' : c;
  }
  return escaped;
}

// Jenkins reads a class name as Java's, and would split "linux-6.12" into a package and a class.
std::string junit_class(std::string profile) {
  std::ranges::replace(profile, '.', '_');
  return xml_text(profile);
}

std::string junit_body(const RunResult& result) {
  const std::string details = xml_text(result.details());
  const auto element = [&](std::string_view tag, const std::string& message) {
    return fmt::format("      <{0} message=\"{1}\">{2}</{0}>\n", tag, xml_text(message), details);
  };
  switch (result.verdict) {
    case Verdict::passed:
      return details.empty() ? "" : "      <system-out>" + details + "</system-out>\n";
    case Verdict::failed: return element("failure", result.reason());
    case Verdict::broken: return element("error", result.reason());
    case Verdict::skipped: return element("skipped", result.reason());
    case Verdict::known_failure: return element("skipped", "known failure: " + result.reason());
    case Verdict::unexpected_pass:
      return "      <system-out>passed, though listed as a known failure\n" + details +
             "</system-out>\n";
  }
  return "";
}

}  // namespace

std::string_view name_of(Verdict verdict) {
  constexpr std::string_view kNames[] = {"passed",        "failed",          "error",
                                         "known_failure", "unexpected_pass", "skipped"};
  return kNames[static_cast<int>(verdict)];
}

std::string RunResult::title() const {
  return profile.empty() ? file : file + " (" + profile + ")";
}

std::string RunResult::reason() const {
  using enum Diagnostic::Severity;
  auto found = std::ranges::find_if(
      diagnostics, [](auto& one) { return one.severity == error || one.severity == failure; });
  if (found == diagnostics.end())
    found = std::ranges::find(diagnostics, note, &Diagnostic::severity);
  return found != diagnostics.end() ? found->message : "";
}

std::string RunResult::details(Style style) const {
  std::string text;
  for (const Diagnostic& diagnostic : diagnostics) text += render(diagnostic, style);
  if (score) text += style.bold(fmt::format("score: {} of {}", score->right, score->total)) + "\n";
  return text;
}

Summary::Summary(std::span<const RunResult> results) {
  for (const RunResult& result : results) {
    switch (result.verdict) {
      case Verdict::passed:
      case Verdict::unexpected_pass: ++passed; break;
      case Verdict::broken: ++broken; [[fallthrough]];
      case Verdict::failed: ++failed; break;
      case Verdict::skipped:
      case Verdict::known_failure: ++skipped; break;
    }
  }
}

void write_text_result(std::ostream& out, const RunResult& result, Style style) {
  const std::string title = printable(result.title());
  switch (result.verdict) {
    case Verdict::passed:
      out << style.green("pass ") << ' ' << title << (result.updated ? ": updated\n" : "\n");
      break;
    case Verdict::failed: out << style.red("FAIL ") << ' ' << title << '\n'; break;
    case Verdict::broken: out << style.red("ERROR") << ' ' << title << '\n'; break;
    case Verdict::skipped:
      out << style.yellow("skip ") << ' ' << title << ": " << printable(result.reason()) << '\n';
      return;
    case Verdict::known_failure:
      out << style.yellow("xfail") << ' ' << title << ": a known failure\n";
      return;
    case Verdict::unexpected_pass:
      out << style.yellow("XPASS") << ' ' << title
          << ": passed unexpectedly, so take it off the list of known failures\n";
      break;
  }
  if (!result.diagnostics.empty()) out << result.details(style) << '\n';
}

void write_text_summary(std::ostream& out, const Summary& summary) {
  out << fmt::format("{} passed, {} failed, {} skipped\n", summary.passed, summary.failed,
                     summary.skipped);
}

void write_tap(std::ostream& out, std::span<const RunResult> results) {
  out << "TAP version 13\n1.." << results.size() << '\n';
  for (int number = 0; const RunResult& result : results) {
    const Verdict verdict = result.verdict;
    if (verdict == Verdict::skipped) {
      out << fmt::format("ok {} - {} # SKIP {}\n", ++number, tap_text(result.title()),
                         tap_text(result.reason()));
      continue;
    }
    const bool ok = verdict == Verdict::passed || verdict == Verdict::unexpected_pass;
    const bool listed = verdict == Verdict::known_failure || verdict == Verdict::unexpected_pass;
    // TAP's word for a failure that is known.
    out << fmt::format("{} {} - {}{}\n", ok ? "ok" : "not ok", ++number, tap_text(result.title()),
                       listed ? " # TODO known failure" : "");
    std::istringstream details(result.details());
    for (std::string line; std::getline(details, line);) out << "# " << line << '\n';
  }
}

void write_junit(std::ostream& out, std::span<const RunResult> results) {
  const Summary summary(results);
  const std::string counts =
      fmt::format(R"(name="timersim" tests="{}" failures="{}" errors="{}")", results.size(),
                  summary.failed - summary.broken, summary.broken);
  // Jenkins's schema allows `skipped` on a suite, but not on the list of suites.
  out << "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      << "<testsuites " << counts << ">\n  <testsuite " << counts << " skipped=\""
      << summary.skipped << "\">\n";
  for (const RunResult& result : results) {
    const std::string body = junit_body(result);
    out << fmt::format(R"(    <testcase classname="{}" name="{}")", junit_class(result.profile),
                       xml_text(result.file))
        << (body.empty() ? "/>\n" : ">\n" + body + "    </testcase>\n");
  }
  out << "  </testsuite>\n</testsuites>\n";
}

}  // namespace timersim
