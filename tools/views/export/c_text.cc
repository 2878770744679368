#include "tools/views/export/c_text.h"

#include <fmt/format.h>

#include <limits>
#include <utility>

namespace timersim {
namespace {

// Characters that reorder the text around them, of which compilers warn.
bool starts_with_bidi_control(std::string_view text) {
  const std::string_view first = text.substr(0, 3);
  return (first >= "\xe2\x80\xaa" && first <= "\xe2\x80\xae") ||  // NOLINT(misc-misleading-*)
         (first >= "\xe2\x81\xa6" && first <= "\xe2\x81\xa9");    // NOLINT(misc-misleading-*)
}

}  // namespace

std::string c_integer(Number number) {
  if (number >= std::numeric_limits<int64_t>::max()) return "LLONG_MAX";
  if (number <= std::numeric_limits<int64_t>::min()) return "LLONG_MIN";
  return std::to_string(static_cast<int64_t>(number));
}

std::string c_duration(Number nanoseconds) {
  if (nanoseconds == 0 || nanoseconds != static_cast<int64_t>(nanoseconds)) {
    return c_integer(nanoseconds);
  }
  for (const auto& [unit, name] : {std::pair(1_s, "SEC"), {1_ms, "MS"}, {1_us, "US"}}) {
    if (nanoseconds % unit.ns() != 0) continue;
    return fmt::format("{} * {}", c_integer(nanoseconds / unit.ns()), name);
  }
  return c_integer(nanoseconds);
}

std::string c_comment(std::string_view text) {
  std::string comment = "/* ";
  for (size_t i = 0; i < text.size(); ++i) {
    const char last = comment.back();
    const char next = text[i];
    const bool is_special = (last == '*' && next == '/') || (last == '/' && next == '*') ||
                            (last == '?' && next == '?');
    if (is_special) comment += ' ';
    const bool is_bidi = starts_with_bidi_control(text.substr(i));
    comment += is_bidi || static_cast<unsigned char>(next) < ' ' || next == '\x7f' ? ' ' : next;
    if (is_bidi) i += 2;
  }
  return comment + " */";
}

std::string plain_text(std::string_view text) {
  std::string plain;
  for (const char c : text) {
    const bool is_plain =
        c >= ' ' && c <= '~' && std::string_view("\"'\\`$#?").find(c) == text.npos;
    if (is_plain || !plain.ends_with('_')) plain += is_plain ? c : '_';
  }
  return plain;
}

}  // namespace timersim
