// Reads lines from the terminal. BUILD chooses libedit_editor.cc or plain_editor.cc.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "tools/classroom/repl/completion.h"

namespace timersim {

class LineEditor {
 public:
  virtual ~LineEditor() = default;

  // Without its line end. Gives nothing after Ctrl-C or Ctrl-D.
  virtual std::optional<std::string> read(const std::string& prompt) = 0;
};

using Completer = std::function<Completion(std::string_view before_cursor)>;

std::unique_ptr<LineEditor> make_line_editor(Completer complete);

// Whether Tab calls the Completer.
bool line_editor_completes();

}  // namespace timersim
