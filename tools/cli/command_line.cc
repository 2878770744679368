#include "tools/cli/command_line.h"

#include <fmt/format.h>

#include <algorithm>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <boost/program_options/value_semantic.hpp>

#include "tools/language/encoding.h"
#include "tools/language/spelling.h"
#include "tools/language/tokens.h"

namespace timersim {
namespace {

namespace po = boost::program_options;

void write_overview(std::ostream& out) {
  out << "timersim: " << kSummary
      << "\n\n"
         "usage: timersim COMMAND [OPTION...] [ARGUMENT...]\n"
         "       timersim --help | --version\n\ncommands:\n";
  for (const Command& command : all_commands()) {
    out << fmt::format("  {:<10}{}\n", command.name, command.summary);
  }
  out << "\nexamples:\n";
  for (const Command& command : all_commands()) {
    out << command.examples.substr(0, command.examples.find('\n') + 1);
  }
  out << "\nA scenario is a .tsim file of calls and their expected results. If you are new here,\n"
         "try 'timersim repl', or read docs/lessons.md.\n"
         "'timersim COMMAND --help' gives a command's options and more examples.\n"
      << "Exit status: " << kExitStatuses << '\n';
}

void write_help(std::ostream& out, const Command& command) {
  out << fmt::format("usage: timersim {} [OPTION...] {}\n  {}\n\noptions:\n", command.name,
                     command.operands, command.summary);
  for (const Option& option : command.options) {
    out << fmt::format("  {:<24}{}\n", usage_of(option), option.help);
  }
  out << "\nexamples:\n" << command.examples;
}

Arguments parse_arguments(const Command& command, const std::vector<std::string>& words) {
  po::options_description description;
  std::vector<std::string> valid;
  for (const Option& option : command.options) {
    const std::string name(option.name);
    description.add_options()(name.c_str(), new po::untyped_value(option.value.empty()));
    valid.push_back(fmt::format("--{}", long_name(option)));
  }
  // An abbreviation that worked today could become ambiguous when an option is added.
  const int style = po::command_line_style::unix_style & ~po::command_line_style::allow_guessing;
  Arguments arguments;
  try {
    const po::parsed_options parsed =
        po::command_line_parser(words).options(description).style(style).run();
    for (const po::option& item : parsed.options) {
      auto& values =
          item.position_key >= 0 ? arguments.operands : arguments.options[item.string_key];
      values.insert(values.end(), item.value.begin(), item.value.end());
    }
  } catch (const po::unknown_option& error) {
    const std::string typed = error.get_option_name();
    throw UsageError{"unknown option " + in_quotes(typed) + suggestion(typed, valid)};
  } catch (const po::error& error) {
    throw UsageError{error.what()};
  }
  return arguments;
}

Command find_command(const std::string& name) {
  std::vector<std::string> valid = {"--help", "--version"};
  for (Command& command : all_commands()) {
    if (command.name == name) return command;
    valid.emplace_back(command.name);
  }
  throw UsageError{"unknown command " + in_quotes(name) +
                   (name.ends_with(".tsim") ? "; to check a file, put 'run' before it"
                                            : suggestion(name, valid))};
}

// `help_for` is set to the command, once that is known.
ExitCode dispatch(const std::vector<std::string>& words, Console& console, std::string& help_for) {
  if (words.empty()) {
    write_overview(console.err);
    return ExitCode::wrong_input;
  }
  const std::string& first = words.front();
  if (first == "--version") {
    console.out << "timersim " << kVersion << '\n';
  } else if (first == "--help" || first == "-h" || first == "help") {
    words.size() > 1 ? write_help(console.out, find_command(words[1]))
                     : write_overview(console.out);
  } else {
    const Command command = find_command(first);
    help_for = first + " ";
    const Arguments arguments = parse_arguments(command, {words.begin() + 1, words.end()});
    if (!arguments.has("help")) return command.run(arguments, console);
    write_help(console.out, command);
  }
  return ExitCode::ok;
}

}  // namespace

std::vector<Command> all_commands() {
  std::vector commands = {run_command(),      trace_command(),  compare_command(),
                          explore_command(),  export_command(), conform_command(),
                          profiles_command(), spec_command(),   fuzz_command(),
                          quiz_command(),     repl_command(),   exec_command()};
  for (Command& command : commands) command.options.push_back({"help,h", "", "show this help"});
  return commands;
}

std::string_view long_name(const Option& option) {
  return option.name.substr(0, option.name.find(','));
}

std::string_view short_name(const Option& option) {
  return option.name.substr(std::min(long_name(option).size() + 1, option.name.size()));
}

std::string usage_of(const Option& option) {
  const std::string_view letter = short_name(option);
  return fmt::format("{}--{}{}{}", letter.empty() ? "" : fmt::format("-{}, ", letter),
                     long_name(option), option.value.empty() ? "" : " ", option.value);
}

ExitCode run_command_line(const std::vector<std::string>& words, Console& console) {
  std::string help_for;
  try {
    const ExitCode code = dispatch(words, console, help_for);
    if (console.out.flush()) return code;
    console.err << "timersim: the output could not be written\n";
  } catch (const UsageError& error) {
    if (!error.mistakes.empty()) return report_mistakes(console, error.mistakes);
    console.err << fmt::format("timersim: {}\nSee 'timersim {}--help'.\n", printable(error.message),
                               help_for);
  } catch (const std::bad_alloc&) {
    console.err << "timersim: out of memory\n";
  }
  return ExitCode::wrong_input;
}

}  // namespace timersim
