// Changes to a source's text that leave the rest of it as it is.
#pragma once

#include <string>
#include <vector>

#include "tools/language/source.h"

namespace timersim {

class Edits {
 public:
  explicit Edits(const Source& source) : source_(source) {}

  const Source& source() const { return source_; }
  bool empty() const { return edits_.empty(); }

  // Spans must not overlap. Insertions at one place come out in the order they were made.
  void replace(Span span, std::string text);
  // Adds a line, indented like the one on which `span` ends.
  void add_line_after(Span span, const std::string& text);
  // Removes a statement, and its line unless that has a comment.
  void remove_statement(Span span);

  std::string apply() &&;

 private:
  struct Edit {
    Span span;
    std::string text;
  };

  const Source& source_;
  std::vector<Edit> edits_;
};

}  // namespace timersim
