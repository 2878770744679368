// Several systems' verdicts as one table, in a page with no script.
#include <fmt/format.h>

#include <algorithm>

#include "tools/language/format.h"
#include "tools/views/conformance_view.h"
#include "tools/views/quoting.h"

namespace timersim {
namespace {

constexpr std::string_view kPageStart = R"(<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Timers and POSIX</title>
<style>
body { background: #fff; color: #1c2330; font: 15px/1.4 system-ui, sans-serif; margin: 1.5rem; }
table { border-collapse: collapse; width: 100%; }
th, td { border: 1px solid #d3d9e2; padding: .3rem .6rem; text-align: left; vertical-align: top; }
thead th { background: #eef1f5; position: sticky; top: 0; }
small { color: #5a6578; display: block; font-weight: normal; }
pre { background: #f6f8fa; overflow-x: auto; padding: .6rem; }
summary { cursor: pointer; }
.conforms { background: #e2f5ea; }
.violates { background: #fde7ea; }
.violates a { color: #c01a30; font-weight: 600; }
.could { background: #fff1bf; }
.unsupported { background: #eef1f5; }
</style>
<h1>Timers and POSIX</h1>
)";

bool is_violation(const ClauseVerdict& verdict) {
  return verdict.compliance == Compliance::violates;
}

std::string verdict_cell(const ClauseVerdict& verdict) {
  const std::string_view word = name_of(verdict.compliance);
  if (verdict.compliance == Compliance::conforms) return "<td class=\"conforms\">conforms";
  return fmt::format(R"(<td class="{}">{}<small>{}</small>)", word.substr(0, word.find(' ')),
                     is_violation(verdict)
                         ? fmt::format(R"(<a href="#{}">{}</a>)", verdict.file->stem, word)
                         : std::string(word),
                     xml_text(verdict.seen));
}

// The clauses that some system violates come first.
void write_verdict_table(std::ostream& out, std::span<const Conformance> systems) {
  out << "<table>\n<thead><tr><th>Clause";
  for (const Conformance& system : systems) {
    out << fmt::format("<th>{}<small>{}; tolerance {}</small><small>{}</small>",
                       xml_text(system.system), totals_of(system),
                       format_duration(system.tolerance), warning_about(system));
  }
  out << "\n<tbody>\n";
  for (const bool violated : {true, false}) {
    for (size_t row = 0; row < systems.front().clauses.size(); ++row) {
      const auto violates = [&](const Conformance& one) { return is_violation(one.clauses[row]); };
      if (std::ranges::any_of(systems, violates) != violated) continue;
      const Clause clause = systems.front().clauses[row].file->clause;
      out << fmt::format("<tr><th>{}<small>{} ({})</small>", clause->id, xml_text(clause->sentence),
                         clause->source);
      for (const Conformance& system : systems) out << verdict_cell(system.clauses[row]);
      out << '\n';
    }
  }
  out << "</table>\n";
}

std::string folded(std::string_view summary, std::string_view text) {
  return fmt::format("<details><summary>{}</summary><pre>{}</pre></details>\n", xml_text(summary),
                     xml_text(text));
}

}  // namespace

void write_conformance_page(std::ostream& out, std::span<const Conformance> systems,
                            const CTextOf& c_text) {
  out << kPageStart;
  write_verdict_table(out, systems);
  out << "<h2>What the standard leaves open</h2>\n";
  for (const Conformance& system : systems) out << folded(system.system, system.profile);
  for (const SuiteFile& file : conformance_suite()) {
    const auto fails = [&](const Conformance& system) {
      const auto verdict = std::ranges::find(system.clauses, &file, &ClauseVerdict::file);
      return verdict != system.clauses.end() && is_violation(*verdict);
    };
    if (std::ranges::none_of(systems, fails)) continue;
    out << fmt::format("<h2 id=\"{}\">{}</h2>\n<pre>{}</pre>\n", file.stem, file.path,
                       xml_text(file.source.text()))
        << folded(file.stem + ".c", c_text(file));
  }
  out << "</html>\n";
}

}  // namespace timersim
