// Holds a line as someone has filled it in against the line as it was set.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "tools/language/source.h"

namespace timersim {

// The lines that have more than a comment, but for a heading and a `Name:` line.
std::vector<Span> lines_of_code(const Source& sheet);

// What stands in `line` for each blank of `code`. It may be empty, or still a blank. Nothing if the
// rest of the line has changed in more than spacing, letter case and comments.
std::optional<std::vector<Span>> find_answers(const std::string& code, const Source& source,
                                              Span line);

size_t count_blanks(std::string_view code);
// Puts the answers in place of the first so many blanks.
std::string fill_blanks(std::string_view code, std::span<const std::string> answers);

}  // namespace timersim
