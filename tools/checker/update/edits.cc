#include "tools/checker/update/edits.h"

#include <algorithm>
#include <utility>

namespace timersim {

void Edits::replace(Span span, std::string text) {
  if (source_.text(span) != text) edits_.push_back({span, std::move(text)});
}

void Edits::add_line_after(Span span, const std::string& text) {
  const Span line = source_.line_of({span.end, span.end});
  const std::string_view whole = source_.text(line);
  const std::string_view indent = whole.substr(0, whole.find_first_not_of(" \t"));
  replace({line.end, line.end}, std::string(source_.line_end()).append(indent).append(text));
}

void Edits::remove_statement(Span span) {
  const size_t index = source_.position_of(span).line - 1;
  const Span line = source_.lines()[index];
  const size_t comment = source_.text({span.end, line.end}).find_first_of("#/");
  if (comment != std::string_view::npos) {
    replace({span.begin, static_cast<uint32_t>(span.end + comment)}, "");
  } else {
    const bool is_last = index + 1 == source_.lines().size();
    replace({line.begin, is_last ? line.end : source_.lines()[index + 1].begin}, "");
  }
}

std::string Edits::apply() && {
  std::ranges::stable_sort(edits_, {}, [](const Edit& edit) { return edit.span.begin; });
  std::string text;
  uint32_t done = 0;
  for (const Edit& edit : edits_) {
    text.append(source_.text({done, edit.span.begin})).append(edit.text);
    done = edit.span.end;
  }
  return text.append(source_.text(), done);
}

}  // namespace timersim
