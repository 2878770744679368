// The prompt's own commands.
#include <fmt/format.h>

#include <charconv>
#include <utility>

#include "tools/classroom/repl/help.h"
#include "tools/classroom/repl/saving.h"
#include "tools/classroom/repl/script_text.h"
#include "tools/classroom/repl/session.h"
#include "tools/language/encoding.h"
#include "tools/language/format.h"
#include "tools/language/spelling.h"
#include "tools/language/tokens.h"
#include "tools/views/table.h"

namespace timersim {
namespace {

// People write a path here as they would to a shell.
std::string path_from(std::string text, const std::optional<std::string>& home) {
  const bool quoted = text.size() > 2 && (text[0] == '"' || text[0] == '\'');
  if (quoted && text.back() == text[0]) return text.substr(1, text.size() - 2);
  if (home && text.starts_with("~/")) text.replace(0, 1, *home);
  return text;
}

}  // namespace

std::span<const Session::Verb> Session::verbs() {
  static constexpr Verb kVerbs[] = {
      {"step", "[N]", "let time pass to the next event, or the Nth", &Session::step},
      {"finish", "", "let time pass until the calls under way return", &Session::finish},
      {"timers", "", "show the timers", &Session::timers, true},
      {"signals", "", "show what is caught, blocked and pending", &Session::signals, true},
      {"threads", "", "show what each thread is doing", &Session::threads, true},
      {"show", "[WHAT]", "show one of those three, or all", &Session::show, true},
      {"explain", "[on|off]", "tell events in sentences, with their clauses", &Session::explain,
       true},
      {"list", "", "show the lines so far", &Session::list, true},
      {"undo", "", "take back the last change", &Session::undo, true},
      {"reset", "", "start again at time 0", &Session::reset},
      {"load", "FILE", "start again with a file's lines", &Session::load},
      {"save", "FILE", "write the lines so far as a scenario that passes", &Session::save},
      {"save!", "FILE", "the same, over a file that exists", &Session::save_over},
      {"help", "[WORD]", "show this, or how a call, statement or setting is written",
       &Session::help, true},
      {"quit", "", "leave, as Ctrl-D does", &Session::quit, true},
  };
  return kVerbs;
}

void Session::step(Operand count) {
  int64_t events = count.empty() ? 1 : 0;
  const char* const end = count.data() + count.size();
  if (std::from_chars(count.data(), end, events).ptr != end || events < 1) {
    return refuse("'step' takes a number of events; to let a time pass, write 'wait 100ms'");
  }
  const auto time = std::move(*replay(text_, text_.size())).run_to_event(events);
  time ? wait_until(*time) : tell_why_nothing_comes("nothing more will happen by itself");
}

void Session::finish(Operand /*none*/) {
  if (current_->calls_under_way().empty()) {
    out_ << "no call is under way\n";
    return;
  }
  if (const auto time = std::move(*replay(text_, text_.size())).run_to_last_return()) {
    return wait_until(*time);
  }
  tell_why_nothing_comes("no return is in sight");
}

StateTables Session::tables() const {
  ReplayOptions options = options_.replay;
  options.tabulate = true;
  return Replay(Source("<repl>", text_), text_.size(), options).tables();
}

void Session::write_tables(const std::vector<const StateTable*>& tables) {
  for (const StateTable* table : tables) {
    if (table != tables.front()) out_ << '\n';
    write_final_state(out_, *table);
  }
}

void Session::timers(Operand /*none*/) { write_final_state(out_, tables().timers); }
void Session::threads(Operand /*none*/) { write_final_state(out_, tables().threads); }

void Session::signals(Operand /*none*/) {
  const StateTables state = tables();
  write_tables({&state.pending, &state.threads, &state.processes});
}

void Session::show(Operand what) {
  if (same_word(what, "timers")) return timers({});
  if (same_word(what, "signals")) return signals({});
  if (same_word(what, "threads")) return threads({});
  if (!what.empty()) {
    return refuse("there is no table of " + in_quotes(what) +
                  suggestion(what, {"timers", "signals", "threads"}));
  }
  out_ << fmt::format("{} on {}, jiffies {}\n\n", format_time(current_->now()),
                      current_->scenario().config.profile.name, current_->snapshot().jiffies);
  write_tables(tables().all());
}

void Session::explain(Operand on_or_off) {
  const bool off = same_word(on_or_off, "off");
  if (!off && !on_or_off.empty() && !same_word(on_or_off, "on")) {
    return refuse("'explain' takes 'on' or 'off'");
  }
  options_.replay.explain = !off;
}

void Session::list(Operand /*none*/) {
  const Source source("", text_);
  for (size_t line = 1; line < source.lines().size(); ++line) {
    out_ << fmt::format("{:>5} | {}\n", line, printable(source.text(source.lines()[line - 1])));
  }
}

void Session::undo(Operand /*none*/) {
  if (!block_.empty()) {
    out_ << "took back: " << printable(block_.back()) << '\n';
    return block_.pop_back();
  }
  if (earlier_texts_.empty()) return refuse("there is nothing to undo");
  const std::string& earlier = earlier_texts_.back();
  current_ = replay(earlier, earlier.size());
  const std::string added = text_.starts_with(earlier) ? text_.substr(earlier.size()) : "";
  const bool is_one_line = !added.empty() && added.find('\n') + 1 == added.size();
  out_ << (is_one_line ? "took back: " + printable(added) : "took back the last change\n");
  text_ = earlier;
  earlier_texts_.pop_back();
}

void Session::reset(Operand /*none*/) { adopt(first_text(), replay(first_text(), 0)); }

void Session::load(Operand path) { load_file(path_from(path, options_.home)); }

void Session::load_file(const std::string& path) {
  const auto file = options_.read_file(path);
  if (!file) return report(file.error());
  const auto replay_file = [&](const std::string& text) {
    return std::make_unique<Replay>(Source(file->name(), text, options_.profiles), 0,
                                    options_.replay);
  };
  std::string text = with_full_profile_paths(*file);
  if (options_.profile != nullptr) {
    text = with_setting(text,
                        fmt::format("profile {}", options_.profiles->word_for(*options_.profile)));
  }
  std::unique_ptr<Replay> whole = replay_file(text);
  if (!whole->obstacle()) {
    if (adopt(text, std::move(whole))) saved_text_ = text_;
    return;
  }
  // The state just before a line that is stuck is what shows why it is.
  text = without_statements_from(whole->scenario(), whole->last_reached());
  const bool loaded = adopt(text, replay_file(text));
  report_obstacle(*whole);
  if (!loaded) return;
  saved_text_ = text_;
  out_ << "loaded up to line " << whole->source().position_of(whole->last_reached()).line << '\n';
}

void Session::save(Operand path) {
  const std::string file = path_from(path, options_.home);
  if (!saved_paths_.contains(file) && options_.is_file(file)) {
    return refuse(in_quotes(file) + " exists; 'save!' replaces it");
  }
  save_over(path);
}

void Session::save_over(Operand path) {
  if (current_->scenario().statements.size() == 1) return refuse("there is nothing to save yet");
  const std::string file = path_from(path, options_.home);
  const auto written =
      as_passing_scenario(Source("<repl>", text_, options_.profiles), options_.replay.max_steps)
          .and_then([&](const std::string& text) { return options_.write_file(file, text); });
  if (!written) {
    report(written.error());
    return refuse("nothing was saved");
  }
  saved_text_ = text_;
  saved_paths_.insert(file);
  out_ << "saved " << printable(file) << '\n';
}

void Session::help(Operand word) {
  if (word.empty()) {
    out_ << "Type any line of a scenario, such as 'alarm(2)', 'wait 1s' or 'profile aix', or:\n";
    std::vector<TableRow> rows;
    for (const Verb& verb : verbs()) {
      rows.push_back({fmt::format("  {} {}", verb.name, verb.operand), std::string(verb.help)});
    }
    write_table(out_, rows);
    out_ << "'help statements', 'help settings' and 'help calls' list what a line can be.\n";
    return;
  }
  std::string found = help_on(word);
  std::vector<std::string> valid = help_words();
  for (const Verb& verb : verbs()) {
    valid.emplace_back(verb.name);
    if (same_word(word, verb.name)) found += fmt::format("{}: {}\n", verb.name, verb.help);
  }
  if (found.empty())
    return refuse("there is no help on " + in_quotes(word) + suggestion(word, valid));
  out_ << found;
}

void Session::quit(Operand /*none*/) { has_quit_ = true; }

}  // namespace timersim
