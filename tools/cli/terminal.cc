#include "tools/cli/terminal.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <utility>

#include "tools/cli/files.h"
#include "tools/cli/platform/line_editor.h"

namespace timersim {
namespace {

volatile std::sig_atomic_t interrupted = 0;

}  // namespace

bool is_at_terminal() { return isatty(STDIN_FILENO) == 1 && isatty(STDOUT_FILENO) == 1; }

size_t columns_of_terminal() {
  winsize window{};
  ioctl(STDOUT_FILENO, TIOCGWINSZ, &window);
  return window.ws_col;
}

bool was_interrupted() { return interrupted != 0; }

void run_prompt(Session& session) {
  struct sigaction on_interrupt = {};
  on_interrupt.sa_handler = [](int /*signal*/) { interrupted = 1; };
  sigaction(SIGINT, &on_interrupt, nullptr);

  const auto editor = make_line_editor([&](std::string_view before_cursor) {
    return complete(before_cursor, session.names(), list_folder);
  });
  for (bool warned = false; !session.has_quit();) {
    interrupted = 0;
    if (const std::optional<std::string> line = editor->read(session.prompt())) {
      warned = false;
      interrupted = 0;
      session.enter(*line);
      continue;
    }
    std::puts("");
    if (session.drop_block() || was_interrupted()) continue;
    if (!session.has_unsaved_lines() || std::exchange(warned, true)) return;
    std::puts("'save FILE' keeps these lines; Ctrl-D again leaves without them");
  }
}

}  // namespace timersim
