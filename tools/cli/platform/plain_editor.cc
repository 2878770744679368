// Replaces libedit_editor.cc where there is no libedit. Only the terminal's own editing works.
#include <cstdio>

#include "tools/cli/platform/line_editor.h"

namespace timersim {
namespace {

class PlainEditor : public LineEditor {
 public:
  // Through stdio, because std::cin would restart the read after Ctrl-C.
  std::optional<std::string> read(const std::string& prompt) override {
    std::fputs(prompt.c_str(), stdout);
    std::fflush(stdout);
    std::string line;
    for (int c = std::getchar(); c != EOF; c = std::getchar()) {
      if (c == '\n') return line;
      line += static_cast<char>(c);
    }
    std::clearerr(stdin);
    return std::nullopt;
  }
};

}  // namespace

// NOLINTNEXTLINE(performance-unnecessary-value-param): libedit_editor.cc keeps it.
std::unique_ptr<LineEditor> make_line_editor(Completer /*complete*/) {
  return std::make_unique<PlainEditor>();
}

bool line_editor_completes() { return false; }

}  // namespace timersim
