// A message about a place in a file.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "sim/time.h"
#include "tools/checker/checker.h"
#include "tools/language/source.h"
#include "tools/views/style.h"

namespace timersim {

// Needs nothing else to be shown, so it can outlive its source.
struct Diagnostic {
  enum class Severity : uint8_t { error, failure, warning, note };

  // Quotes the line that `where` starts on.
  static Diagnostic at(const Source& source, Span where, Severity severity, std::string message);
  // For a file that has no text to quote.
  static Diagnostic about(std::string file, std::string message);

  Severity severity = Severity::error;
  std::string file;
  Position position;
  std::string line;
  size_t width = 1;  // Of the place, in characters.
  std::string message;
  std::string expected;
  std::string actual;
  std::vector<std::string> notes;
  std::vector<std::string> history;  // The last kernel events.
  std::optional<Instant> time;
};

Diagnostic describe_failure(const Source& source, Failure failure);

std::string_view name_of(Diagnostic::Severity severity);

// Starts "FILE:LINE:COLUMN:", and ends with a newline.
std::string render(const Diagnostic& diagnostic, Style style = {});

}  // namespace timersim
