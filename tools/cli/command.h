// A subcommand: its options, its parsed arguments, and the streams that it uses.
#pragma once

#include <cstdint>
#include <istream>
#include <map>
#include <optional>
#include <ostream>
#include <string>
#include <string_view>
#include <vector>

#include "kernel/profile.h"
#include "tools/cli/profile_files.h"
#include "tools/commands/status.h"
#include "tools/views/diagnostic.h"
#include "tools/views/style.h"

namespace timersim {

struct Console {
  std::istream& in;
  std::ostream& out;
  std::ostream& err;
  Style style;              // For `out`.
  bool err_is_out = false;  // Both are one file or terminal, so print each message only once.
};

// Shows what is wrong with a file, for a command that cannot go on without it.
ExitCode report_mistakes(Console& console, const std::vector<Diagnostic>& diagnostics);

struct Option {
  std::string_view name;   // "jobs,j" has a short form.
  std::string_view value;  // Its placeholder in --help. Empty for a switch.
  std::string_view help;
};

// The readers throw UsageError for a value that does not fit.
struct Arguments {
  std::vector<std::string> operands;
  std::map<std::string, std::vector<std::string>> options;
  // Finds, and owns, the profile files that the arguments name.
  std::shared_ptr<ProfileFinder> profile_files = profile_files_of_command_line();

  bool has(const std::string& option) const { return options.contains(option); }
  std::optional<std::string> text(const std::string& option) const;
  // The first choice is the default.
  std::string choice(const std::string& option, const std::vector<std::string>& choices) const;
  std::optional<int64_t> whole_number(const std::string& option, int64_t least = 0) const;
  std::optional<int64_t> positive_number(const std::string& option) const {
    return whole_number(option, 1);
  }
  std::optional<Duration> duration(const std::string& option) const;
  // The one given with --profile, or null.
  const Profile* profile() const;
  // All those given with --profile.
  std::vector<const Profile*> profiles() const;
  // The only operand, which is described as `what` if it is missing.
  const std::string& single_operand(std::string_view what) const;
};

struct Command {
  std::string_view name;
  std::string_view operands;
  std::string_view summary;
  std::vector<Option> options;
  std::string_view examples;
  ExitCode (*run)(const Arguments&, Console&);
};

Command run_command();
Command trace_command();
Command compare_command();
Command explore_command();
Command profiles_command();
Command spec_command();
Command fuzz_command();
Command quiz_command();
Command repl_command();
Command exec_command();
Command export_command();
Command conform_command();

}  // namespace timersim
