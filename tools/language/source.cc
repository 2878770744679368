#include "tools/language/source.h"

#include <algorithm>
#include <utility>

#include "tools/language/encoding.h"

namespace timersim {

Source::Source(std::string name, std::string text, std::shared_ptr<ProfileFinder> profiles)
    : name_(std::move(name)), text_(std::move(text)), profiles_(std::move(profiles)) {
  const std::string_view all = text_;
  const auto find = [&](char c, size_t from) { return std::min(all.find(c, from), all.size()); };
  size_t begin = 0;
  for (size_t feed = find('\n', 0), carriage = find('\r', 0);;) {
    const size_t end = std::min(feed, carriage);
    lines_.push_back({static_cast<uint32_t>(begin), static_cast<uint32_t>(end)});
    if (end == all.size()) break;
    begin = end + (all.substr(end).starts_with("\r\n") ? 2 : 1);
    if (feed < begin) feed = find('\n', begin);
    if (carriage < begin) carriage = find('\r', begin);
  }
}

Source Source::with_text(std::string text) const { return {name_, std::move(text), profiles_}; }

Position Source::position_of(Span span) const {
  const auto next = std::ranges::upper_bound(lines_, span.begin, {}, &Span::begin);
  return {static_cast<size_t>(next - lines_.begin()),
          character_count(text({std::prev(next)->begin, span.begin})) + 1};
}

std::string_view Source::line_end() const {
  return lines_.size() > 1 ? text({lines_[0].end, lines_[1].begin}) : "\n";
}

}  // namespace timersim
