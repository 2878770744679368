// A scenario's text, places in it, and mistakes at those places.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace timersim {

// The bytes [begin, end) of a Source's text.
struct Span {
  uint32_t begin = 0;
  uint32_t end = 0;

  bool empty() const { return begin == end; }
  // From the start of this to the end of `last`.
  Span through(Span last) const { return {begin, last.end}; }
};

// Both count from 1, and the column counts characters.
struct Position {
  size_t line = 1;
  size_t column = 1;
};

class ProfileFinder;

class Source {
 public:
  // The text is UTF-8. Its lines may end in LF, CR LF or CR.
  // `profiles` finds the files on its `profile` line; without it, only built-in names are known.
  Source(std::string name, std::string text, std::shared_ptr<ProfileFinder> profiles = nullptr);
  // The same file after an edit.
  Source with_text(std::string text) const;

  const std::string& name() const { return name_; }
  const std::string& text() const { return text_; }
  std::string_view text(Span span) const {
    return std::string_view(text_).substr(span.begin, span.end - span.begin);
  }

  const std::shared_ptr<ProfileFinder>& profiles() const { return profiles_; }

  // Each without its line end.
  const std::vector<Span>& lines() const { return lines_; }
  Position position_of(Span span) const;
  Span line_of(Span span) const { return lines_[position_of(span).line - 1]; }
  // As the file has it.
  std::string_view line_end() const;

 private:
  std::string name_;
  std::string text_;
  std::vector<Span> lines_;  // Never empty.
  std::shared_ptr<ProfileFinder> profiles_;
};

// Something wrong with a file, as opposed to an expectation that does not hold.
struct Mistake {
  Span where;
  std::string message;
};

}  // namespace timersim
