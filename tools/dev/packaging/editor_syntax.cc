#include <fmt/format.h>

#include <vector>

#include "tools/dev/packaging/describe.h"
#include "tools/language/vocabulary.h"

namespace timersim {
namespace {

// Words that are shown alike.
struct WordClass {
  std::string_view vim_group;
  std::string_view textmate_scope;
  std::vector<std::string> words;
  // A word that is not reserved may be a name too, so what follows it tells which it is. This is a
  // pattern for the next character but blanks, which both editors read alike.
  std::string_view next;
};

std::vector<WordClass> word_classes() {
  std::vector<std::string> calls;
  for (const CallSpec& call : all_calls()) calls.emplace_back(call.name);
  std::vector<std::string> constants = error_names();
  for (int type = 0; type <= static_cast<int>(Type::action_options); ++type) {
    // The modes, `user` and `kernel`, are ordinary words everywhere else.
    if (static_cast<Type>(type) == Type::cpu_mode) continue;
    for (const std::string& name : constant_names(static_cast<Type>(type))) {
      constants.push_back(name);
    }
  }
  std::vector<std::string> reserved;
  std::vector<std::string> unreserved;
  for (const std::string& word : statement_keywords()) {
    (objection_to_name(word) ? reserved : unreserved).push_back(word);
  }
  return {{"PreProc", "keyword.other", setting_keywords()},
          {"Statement", "keyword.control", reserved},
          {"Statement", "keyword.control", unreserved, "[0-9]"},
          {"Special", "constant.language", other_keywords()},
          {"Function", "support.function", calls, "[(]"},
          {"Constant", "support.constant", constants}};
}

constexpr std::string_view kVim = R"vim(" Vim syntax for timersim's scenarios.
if exists("b:current_syntax")
  finish
endif

syntax case ignore
{}
syntax match tsimNumber "\<\d\k*\%(\.\d\k*\)\="
highlight default link tsimNumber Number
syntax match tsimLabel "@\|\<\K\k*\ze\s*:"
highlight default link tsimLabel Label
syntax match tsimComment "\%(#\|//\).*\|/\*.\{{-}}\*/" contains=@Spell
highlight default link tsimComment Comment

let b:current_syntax = "tsim"
)vim";

constexpr std::string_view kTextMate = R"json({{
  "name": "timersim",
  "scopeName": "source.tsim",
  "fileTypes": ["tsim"],
  "patterns": [
    {{"name": "comment.line.number-sign.tsim", "match": "#.*"}},
    {{"name": "comment.line.double-slash.tsim", "match": "//.*"}},
    {{"name": "comment.block.tsim", "match": "/\\*.*?\\*/"}},
    {{"name": "entity.name.tag.tsim", "match": "@|\\b[^\\W\\d]\\w*(?=\\s*:)"}},
{}    {{"name": "constant.numeric.tsim", "match": "\\b\\d\\w*(\\.\\d\\w*)?"}}
  ]
}}
)json";

}  // namespace

std::string vim_syntax() {
  std::string rules;
  for (const WordClass& one : word_classes()) {
    rules += one.next.empty()
                 ? fmt::format("syntax keyword tsim{} {}", one.vim_group, fmt::join(one.words, " "))
                 : fmt::format(R"(syntax match tsim{} "\v<({})>\ze\s*{}")", one.vim_group,
                               fmt::join(one.words, "|"), one.next);
    rules += fmt::format("\nhighlight default link tsim{0} {0}\n", one.vim_group);
  }
  return fmt::format(kVim, rules);
}

std::string textmate_grammar() {
  std::string rules;
  for (const WordClass& one : word_classes()) {
    rules += fmt::format(R"(    {{"name": "{}.tsim", "match": "(?i)\\b({})\\b{}"}},)"
                         "\n",
                         one.textmate_scope, fmt::join(one.words, "|"),
                         one.next.empty() ? "" : fmt::format(R"((?=\\s*{}))", one.next));
  }
  return fmt::format(kTextMate, rules);
}

}  // namespace timersim
