#include "tools/classroom/repl/completion.h"

#include <algorithm>
#include <set>

#include "tools/classroom/repl/help.h"
#include "tools/classroom/repl/session.h"
#include "tools/language/spelling.h"
#include "tools/language/tokens.h"
#include "tools/language/vocabulary.h"

namespace timersim {
namespace {

using Words = std::vector<std::string>;

Words operator+(Words first, const Words& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Words with_ending(Words words, std::string_view ending) {
  for (std::string& word : words) word += ending;
  return words;
}

Words calls() {
  Words words;
  for (const CallSpec& call : all_calls()) {
    words.push_back(std::string(call.name) + (call.parameters.empty() ? "()" : "("));
  }
  return words;
}

Words verbs() {
  Words words;
  for (const Session::Verb& verb : Session::verbs()) {
    if (verb.name.ends_with('!')) continue;  // Not to be chosen by accident.
    words.push_back(std::string(verb.name) + (verb.operand.empty() ? "" : " "));
  }
  return words;
}

Words files_starting(std::string_view typed, const ListFolder& list_folder) {
  const std::string folder(typed.substr(0, typed.rfind('/') + 1));
  Words words;
  for (const std::string& name : list_folder(folder.empty() ? "." : folder)) {
    const std::string path = folder + name;
    if (path.starts_with(typed) && (path.ends_with('/') || path.ends_with(".tsim")))
      words.push_back(path);
  }
  std::ranges::sort(words);
  return words;
}

Words values_of(Type type, const Words& names) {
  switch (type) {
    case Type::signal_set: return constant_names(Type::signal);
    case Type::timer:
    case Type::descriptor:
    case Type::descriptor_list:
    case Type::thread: return names;
    case Type::clock: return constant_names(type) + Words{"cpuclock(", "threadclock("};
    case Type::disposition: return constant_names(type) + names + Words{"catch"};
    case Type::itimerval:
    case Type::itimerspec: return {"value=", "interval="};
    case Type::signal_event: return {"notify=", "signo=", "value=", "thread=", "function="};
    case Type::action_options: return {"flags=", "mask="};
    case Type::resource_limit: return {"cur=", "max="};
    case Type::clock_adjustment: return {"tai=", "ppm="};
    case Type::poll_timeout: return {"NULL"};
    default: return constant_names(type);
  }
}

// What may follow `NAME=` in braces.
Words values_of_member(const Token& member, const Words& names) {
  if (member.is("signo") || member.is("mask") || member.is("signal") || member.is("old")) {
    return constant_names(Type::signal);
  }
  if (member.is("notify")) return constant_names(Type::notify);
  if (member.is("flags")) return constant_names(Type::action_flags);
  if (member.is("code")) return constant_names(Type::signal_code);
  if (member.is("cur") || member.is("max")) return constant_names(Type::rlimit);
  if (member.is("ready")) return names;
  return member.is("thread") || member.is("function") || member.is("timer") ? names : Words{};
}

Words field_names(const std::vector<Field>& fields) {
  Words words;
  for (const Field field : fields) words.push_back(std::string(name_of(field)) + "=");
  return words;
}

// Where the rest of a line's tokens leave the cursor.
struct Place {
  std::string open;  // The brackets that are still open.
  size_t argument = 0;
  const Token* member = nullptr;  // The member whose value is being typed.
};

Place place_after(Tokens& tokens) {
  Place place;
  while (!tokens.at(Token::Kind::end)) {
    const Token& token = tokens.next();
    if (token.is("(") || token.is("{") || token.is("[")) place.open += token.text;
    if ((token.is(")") || token.is("}") || token.is("]")) && !place.open.empty()) {
      place.open.pop_back();
    }
    if (token.is(",") && place.open == "(") ++place.argument;
    if (place.open.ends_with('{') && tokens.peek().is("=")) place.member = &token;
    if (token.is("}") || (token.is(",") && place.open.ends_with('{'))) place.member = nullptr;
  }
  return place;
}

Words within_call(const CallSpec& call, const Place& place, const Words& names) {
  if (place.open.empty()) {
    const bool gives_signals = call.result == Type::signal || call.result == Type::signal_set;
    return error_names() + Words{"never"} +
           (gives_signals ? constant_names(Type::signal) : Words{});
  }
  if (place.open == "[") return constant_names(Type::signal);
  if (place.open == "{") return field_names(call.fields);
  if (place.open == "((") return names;
  if (place.argument >= call.parameters.size()) return {"NULL", "BADPTR"};
  const Type type = call.parameters[place.argument].type;
  Words values = values_of(type, names);
  // A structure or a set starts with its bracket.
  if (place.open == "(" && (type == Type::signal_set || type == Type::descriptor_list))
    return {"["};
  // A soft limit may also stand alone.
  if (place.open == "(" && type == Type::resource_limit)
    return constant_names(Type::rlimit) + Words{"{"};
  if (place.open == "(" && !values.empty() && values.front().ends_with('=')) return {"{"};
  return values;
}

Words after_keyword(const Token& keyword) {
  if (keyword.is("profile")) {
    Words words;
    for (const Profile& profile : all_profiles()) words.emplace_back(profile.name);
    return words;
  }
  if (keyword.is("tally")) return constant_names(Type::signal);
  if (keyword.is("highres") || keyword.is("explain")) return {"on", "off"};
  if (keyword.is("user")) return {"root", "normal"};
  if (keyword.is("wait")) return {"until "};
  if (keyword.is("fault")) return {"timer_device ", "on", "off"};
  if (keyword.is("show")) return {"timers", "signals", "threads"};
  if (keyword.is("help")) return help_words();
  return {};
}

// Every word that could come after these tokens.
Words words_after(Tokens& tokens, const Words& names) {
  const Words threads = with_ending(names + Words{"any"}, ": ");
  if (tokens.at(Token::Kind::end)) {
    return verbs() + calls() + threads +
           with_ending(setting_keywords() + statement_keywords(), " ");
  }
  if (tokens.peek().is("@")) tokens.unspaced_run();
  if (tokens.peek(1).is(":")) {
    tokens.next();
    tokens.next();
  } else if (tokens.at(Token::Kind::end)) {
    return calls() + threads + Words{"expect "};
  }
  if (tokens.at(Token::Kind::end)) return calls() + Words{"expect "};

  const Token& head = tokens.next();
  const Place place = place_after(tokens);
  if (place.member != nullptr) return values_of_member(*place.member, names);
  if (const CallSpec* call = find_call(head.text)) return within_call(*call, place, names);
  if (!head.is("expect")) return after_keyword(head);
  if (place.open == "{") return field_names(signal_fields());
  return constant_names(Type::signal) + Words{"killed ", "callback"};
}

}  // namespace

Completion complete(std::string_view before_cursor, const Words& names,
                    const ListFolder& list_folder) {
  for (const Session::Verb& verb : Session::verbs()) {
    const std::string start = std::string(verb.name) + " ";
    if (verb.operand != "FILE" || !before_cursor.starts_with(start)) continue;
    const std::string_view path = before_cursor.substr(start.size());
    return {path.size(), files_starting(path, list_folder)};
  }

  const size_t word_start = before_cursor.find_last_of(" \t(){}[],=|:") + 1;
  const std::string_view typed = before_cursor.substr(word_start);
  const Source source("", std::string(before_cursor.substr(0, word_start)));
  Tokens tokens(source);
  tokens.load(source.lines().front());
  std::set<std::string> choices;
  for (const std::string& word : words_after(tokens, names)) {
    if (same_word(std::string_view(word).substr(0, typed.size()), typed)) choices.insert(word);
  }
  return {typed.size(), {choices.begin(), choices.end()}};
}

}  // namespace timersim
