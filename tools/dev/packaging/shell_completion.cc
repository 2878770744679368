#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <vector>

#include "sim/clause.h"
#include "tools/cli/command_line.h"
#include "tools/dev/packaging/describe.h"

namespace timersim {
namespace {

// What an option's value or a command's operand can be.
struct Values {
  enum class Files : uint8_t { none, any, scenarios, programs };

  Files files = Files::none;
  std::string words;  // Parted by spaces.
};

std::string profile_names() {
  std::string names;
  for (const Profile& profile : all_profiles()) names.append(" ").append(profile.name);
  return names.substr(1);
}

std::string without_parentheses(std::string text) {
  for (size_t open = text.find(" ("); open != std::string::npos; open = text.find(" (")) {
    text.erase(open, std::min(text.find(')', open), text.size()) - open + 1);
  }
  return text;
}

// The first word of each item of a list such as "a, b or c", or "a, the first; or b". A list may
// follow a colon, and its last item may have a remark after it.
std::string choices_in(std::string_view text) {
  const std::string list = without_parentheses(std::string(text));
  std::string_view help = list;
  help = help.substr(0, help.find_first_of(",;", help.find(" or ")));
  if (const size_t colon = help.find(": "); colon != std::string_view::npos) {
    help.remove_prefix(colon + 2);
  }
  const char separator = help.find(';') != std::string_view::npos ? ';' : ',';
  std::string words;
  for (bool starts_item = true; !help.empty();) {
    const std::string_view word = help.substr(0, help.find(' '));
    help.remove_prefix(std::min(word.size() + 1, help.size()));
    if (starts_item && word != "or" && word != "the") {
      words.append(words.empty() ? "" : " ").append(word.substr(0, word.find_first_of(",;")));
    }
    starts_item = word == "or" || word.ends_with(separator);
  }
  return words;
}

Values values_of(const Option& option) {
  if (long_name(option) == "profile") return {.words = profile_names()};
  if (option.value == "FILE" || option.value == "IMAGE" || option.value == "FOLDER" ||
      option.value == "PATH")
    return {Values::Files::any};
  const bool is_listed = option.value == "FORMAT" || option.value == "MACHINE" ||
                         long_name(option) == "topic" || long_name(option) == "user" ||
                         long_name(option) == "cpu-time";
  return {.words = is_listed ? choices_in(option.help) : ""};
}

Values operands_of(const Command& command) {
  const auto takes = [&](std::string_view what) {
    return command.operands.find(what) != std::string_view::npos;
  };
  if (takes("PROGRAM")) return {Values::Files::programs};
  Values values{takes("FILE") || takes("PATH") ? Values::Files::scenarios : Values::Files::none};
  if (takes("NAME")) values.words = profile_names();
  if (takes("ID")) {
    for (const ClauseText& clause : kClauses) values.words.append(clause.id).append(" ");
  }
  return values;
}

// ---- bash ----

constexpr std::string_view kBash = R"bash(# shellcheck shell=bash
# Completion for timersim.

# Offers the words in $2, and the files of kind $1, that start as the word at the cursor does.
_timersim_offer() {{
  mapfile -t COMPREPLY < <(
    compgen -W "$2" -- "$word"
    case $1 in
      any) compgen -f -- "$word" ;;
      scenarios) compgen -o plusdirs -f -X '!*.tsim' -- "$word" ;;
      programs)
        if [[ $before == -- ]]; then compgen -c -- "$word"; else compgen -f -- "$word"; fi
        ;;
    esac
  )
  [[ $1 == none ]] || compopt -o filenames 2>/dev/null
  return 0
}}

_timersim() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} before=${{COMP_WORDS[COMP_CWORD - 1]}}
  # bash makes three words of --option=value.
  [[ $before == = ]] && before=${{COMP_WORDS[COMP_CWORD - 2]}}
  [[ $word == = ]] && word=
  if ((COMP_CWORD == 1)); then
    _timersim_offer none '{}--help --version'
    return
  fi
  case "${{COMP_WORDS[1]}} $before $word" in
{}  esac
}}

complete -F _timersim timersim
)bash";

std::string bash_case(const std::string& pattern, const Values& values) {
  constexpr std::string_view kKinds[] = {"none", "any", "scenarios", "programs"};
  return fmt::format("    {}) _timersim_offer {} '{}' ;;\n", pattern,
                     kKinds[static_cast<int>(values.files)], values.words);
}

std::string bash_cases(const Command& command) {
  std::string cases;
  std::string options;
  for (const Option& option : command.options) {
    options += fmt::format("--{} ", long_name(option));
    if (option.value.empty()) continue;
    std::string pattern = fmt::format("'{} --{} '*", command.name, long_name(option));
    if (!short_name(option).empty()) {
      pattern += fmt::format(" | '{} -{} '*", command.name, short_name(option));
    }
    cases += bash_case(pattern, values_of(option));
  }
  return cases + bash_case(fmt::format("'{} '*' -'*", command.name), {.words = options}) +
         bash_case(fmt::format("'{} '*", command.name), operands_of(command));
}

// ---- zsh ----

constexpr std::string_view kZsh = R"zsh(#compdef timersim

if ((CURRENT == 2)); then
  local -a subcommands=(
{}    '--help:list the commands'
    '--version:show the version'
  )
  _describe command subcommands
  return
fi

shift words
((CURRENT--))
case $words[1] in
{}esac
)zsh";

std::string in_single_quotes(std::string_view text) {
  std::string quoted = "'";
  for (const char c : text) quoted += c == '\'' ? "'\\''" : std::string(1, c);
  return quoted + "'";
}

std::string zsh_action(const Values& values) {
  const std::string words = "(" + values.words + ")";
  switch (values.files) {
    case Values::Files::none: return values.words.empty() ? " " : words;
    case Values::Files::any: return "_files";
    case Values::Files::programs: return "_normal";
    case Values::Files::scenarios: break;
  }
  if (values.words.empty()) return "_files -g \"*.tsim\"";
  return fmt::format(R"({{compadd {}; _files -g "*.tsim"}})", values.words);
}

std::string zsh_case(const Command& command) {
  std::string text = fmt::format("  {})\n    _arguments -S", command.name);
  const auto add = [&](const std::string& spec) { text += " \\\n      " + in_single_quotes(spec); };
  for (const Option& option : command.options) {
    std::string rest = "[";
    for (const char c : option.help) rest += c == ']' ? "\\]" : std::string(1, c);
    rest += "]";
    const bool takes_value = !option.value.empty();
    if (takes_value) rest += fmt::format(":{}:{}", option.value, zsh_action(values_of(option)));
    add(fmt::format("*--{}{}{}", long_name(option), takes_value ? "=" : "", rest));
    if (!short_name(option).empty()) add(fmt::format("-{}{}", short_name(option), rest));
  }
  if (!command.operands.empty()) {
    // Three colons leave only a program's own words for its completion.
    const Values operands = operands_of(command);
    add(fmt::format("*{}{}:{}", operands.files == Values::Files::programs ? ":::" : ":",
                    command.operands, zsh_action(operands)));
  }
  return text + "\n    ;;\n";
}

}  // namespace

std::string bash_completion() {
  std::string names;
  std::string cases;
  for (const Command& command : all_commands()) {
    names.append(command.name).append(" ");
    cases += bash_cases(command);
  }
  return fmt::format(kBash, names, cases);
}

std::string zsh_completion() {
  std::string names;
  std::string cases;
  for (const Command& command : all_commands()) {
    names += "    " + in_single_quotes(fmt::format("{}:{}", command.name, command.summary)) + "\n";
    cases += zsh_case(command);
  }
  return fmt::format(kZsh, names, cases);
}

}  // namespace timersim
