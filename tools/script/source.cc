#include "tools/script/source.h"

#include <algorithm>
#include <utility>

#include "tools/script/encoding.h"

namespace timersim {

Source::Source(std::string name, std::string text)
    : name_(std::move(name)), text_(std::move(text)) {
  uint32_t begin = 0;
  const auto size = static_cast<uint32_t>(text_.size());
  for (uint32_t i = 0; i < size; ++i) {
    if (text_[i] != '\n' && text_[i] != '\r') continue;
    lines_.push_back({begin, i});
    if (text_[i] == '\r' && text_[i + 1] == '\n') ++i;
    begin = i + 1;
  }
  lines_.push_back({begin, size});
}

Position Source::position_of(Span span) const {
  const auto next = std::ranges::upper_bound(lines_, span.begin, {}, &Span::begin);
  return {static_cast<size_t>(next - lines_.begin()),
          character_count(text({std::prev(next)->begin, span.begin})) + 1};
}

std::string_view Source::line_end() const {
  return lines_.size() > 1 ? text({lines_[0].end, lines_[1].begin}) : "\n";
}

}  // namespace timersim
