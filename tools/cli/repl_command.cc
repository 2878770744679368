#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <sstream>

#include "tools/classroom/repl/session.h"
#include "tools/cli/command.h"
#include "tools/cli/files.h"
#include "tools/cli/platform/line_editor.h"
#include "tools/cli/terminal.h"
#include "tools/commands/run_limits.h"

namespace timersim {
namespace {

tl::expected<Source, Diagnostic> read_source(const std::string& path) {
  std::istringstream nothing;  // Standard input belongs to the prompt.
  return read_document(path, nothing).map([](Document&& file) { return std::move(file.source); });
}

tl::expected<void, Diagnostic> create_or_replace(const std::string& path, const std::string& text) {
  std::error_code ignored;
  const bool is_new = !std::filesystem::exists(std::filesystem::symlink_status(path, ignored));
  if (is_new && !std::ofstream(path, std::ios::app)) {
    const std::string why = std::generic_category().message(errno);
    return tl::unexpected(Diagnostic::about(path, "cannot create this file: " + why));
  }
  auto written = replace_file(path, text);
  if (!written && is_new) std::filesystem::remove(path, ignored);
  return written;
}

bool is_regular_file(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::is_regular_file(path, ignored);
}

std::optional<std::string> home_folder() {
  const char* const home = std::getenv("HOME");
  return home != nullptr ? std::optional<std::string>(home) : std::nullopt;
}

// A script may have come from an editor that starts files with a byte-order mark, or uses Latin-1.
std::string as_utf8(const std::string& line) {
  return decode(line, detect_encoding(line)).value_or(line);
}

ExitCode repl(const Arguments& arguments, Console& console) {
  const bool interactive = &console.in == &std::cin && is_at_terminal();
  const ReplayOptions replay = {
      arguments.positive_number("max-steps").value_or(kMaxStepsWhenRecording),
      arguments.has("explain"), console.style, interactive ? columns_of_terminal() : 0,
      was_interrupted};
  Session session({replay, arguments.profile(), interactive, read_source, create_or_replace,
                   is_regular_file, home_folder(), arguments.profile_files},
                  console.out, console.err);

  if (interactive) {
    console.out << "Type a call, such as alarm(2), or 'help'."
                << (line_editor_completes() ? " Tab completes.\n" : "\n");
  }
  if (!arguments.operands.empty()) session.load_file(arguments.single_operand("file, or none"));
  if (interactive) {
    console.out.flush();
    run_prompt(session);
    return ExitCode::ok;
  }
  for (std::string line; !session.has_quit() && console.out && std::getline(console.in, line);) {
    session.enter(as_utf8(line));
  }
  if (!session.has_quit()) session.end_input();
  switch (session.worst_trouble()) {
    case Session::Trouble::none: return ExitCode::ok;
    case Session::Trouble::failure: return ExitCode::failed;
    default: return ExitCode::wrong_input;
  }
}

}  // namespace

Command repl_command() {
  return {
      "repl",
      "[FILE]",
      "type calls and see what they do",
      {
          {"profile", "NAME", "start on this profile, and load files on it"},
          {"explain", "", "explain each event in a sentence, with its clause"},
          {"max-steps", "N", "refuse a line that takes the session past this many steps"},
      },
      "  timersim repl\n"
      "  timersim repl --explain scenarios/lessons/01_first_alarm.tsim\n"
      "  printf 'alarm(2)\\nstep\\n' | timersim repl\n",
      repl,
  };
}

}  // namespace timersim
