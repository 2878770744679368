#include "tools/views/diagnostic.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "tools/language/encoding.h"

namespace timersim {
namespace {

constexpr size_t kWidestExcerpt = 160;

// The byte at which character `index` starts.
size_t offset_of(std::string_view text, size_t index) {
  size_t offset = 0;
  for (; offset < text.size(); ++offset) {
    if (character_count(text.substr(offset, 1)) == 1 && index-- == 0) break;
  }
  return offset;
}

// The line with a caret under the place. Of a very long line, only the part around it.
std::string excerpt(const Diagnostic& diagnostic, Style style) {
  std::string line = printable(diagnostic.line);
  std::ranges::replace(line, '\t', ' ');
  size_t indent = diagnostic.position.column - 1;
  if (indent > kWidestExcerpt) {
    line = "..." + line.substr(offset_of(line, indent - kWidestExcerpt / 2));
    indent = kWidestExcerpt / 2 + 3;
  }
  const size_t end = offset_of(line, indent + kWidestExcerpt);
  if (end < line.size()) line = line.substr(0, end) + "...";
  const std::string marker = "^" + std::string(std::min(diagnostic.width, kWidestExcerpt) - 1, '~');
  const std::string number = fmt::format("{:>5}", diagnostic.position.line);
  return fmt::format("{} | {}\n{:{}} | {:{}}{}\n", number, line, "", number.size(), "", indent,
                     style.red(marker));
}

}  // namespace

Diagnostic Diagnostic::at(const Source& source, Span where, Severity severity,
                          std::string message) {
  const Span line = source.line_of(where);
  const size_t width = character_count(source.text({where.begin, std::min(where.end, line.end)}));
  return {severity,
          source.name(),
          source.position_of(where),
          std::string(source.text(line)),
          std::max<size_t>(width, 1),
          std::move(message)};
}

Diagnostic Diagnostic::about(std::string file, std::string message) {
  return {.file = std::move(file), .message = std::move(message)};
}

Diagnostic describe_failure(const Source& source, Failure failure) {
  Diagnostic diagnostic = Diagnostic::at(source, failure.where, Diagnostic::Severity::failure,
                                         std::move(failure.message));
  diagnostic.expected = std::move(failure.expected);
  diagnostic.actual = std::move(failure.actual);
  diagnostic.notes = std::move(failure.notes);
  diagnostic.time = failure.time;
  return diagnostic;
}

std::string_view name_of(Diagnostic::Severity severity) {
  constexpr std::string_view kNames[] = {"error", "failure", "warning", "note"};
  return kNames[static_cast<int>(severity)];
}

std::string render(const Diagnostic& diagnostic, Style style) {
  const std::string place = fmt::format("{}:{}:{}:", printable(diagnostic.file),
                                        diagnostic.position.line, diagnostic.position.column);
  const std::string label = std::string(name_of(diagnostic.severity)) + ":";
  const std::string painted = diagnostic.severity == Diagnostic::Severity::note ? style.bold(label)
                              : diagnostic.severity == Diagnostic::Severity::warning
                                  ? style.yellow(label)
                                  : style.red(label);
  std::string text =
      fmt::format("{} {} {}\n", style.bold(place), painted, printable(diagnostic.message));
  if (!diagnostic.line.empty()) text += excerpt(diagnostic, style);
  if (!diagnostic.expected.empty()) {
    text += fmt::format("  expected: {}\n  actual:   {}\n", printable(diagnostic.expected),
                        style.bold(printable(diagnostic.actual)));
  }
  for (const std::string& note : diagnostic.notes) text += "  note: " + printable(note) + "\n";
  if (!diagnostic.history.empty()) text += "  last kernel events:\n";
  for (const std::string& event : diagnostic.history) text += style.faint(printable(event)) + "\n";
  return text;
}

}  // namespace timersim
