// Lines of the language, and how a change to the text is tried, refused or told.
#include "tools/classroom/repl/session.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "tools/checker/diagnosis.h"
#include "tools/classroom/repl/script_text.h"
#include "tools/language/encoding.h"
#include "tools/language/format.h"
#include "tools/language/settings_parser.h"
#include "tools/language/spelling.h"
#include "tools/language/vocabulary.h"

namespace timersim {
namespace {

// One line, split into tokens.
class Line {
 public:
  explicit Line(const std::string& text) : source_("", text) { tokens_.load(source_.lines()[0]); }
  const Tokens* operator->() const { return &tokens_; }
  const Tokens& tokens() const { return tokens_; }

  // How many blocks it opens, less those that it closes.
  int nesting() const {
    const Token& first = tokens_.peek();
    if (first.is("}")) return -1;
    return first.is("repeat") || first.is("handler") ? 1 : 0;
  }

 private:
  Source source_;
  Tokens tokens_{source_};
};

std::string trimmed(std::string_view text) {
  const size_t begin = text.find_first_not_of(" \t");
  if (begin == std::string_view::npos) return "";
  return std::string(text.substr(begin, text.find_last_not_of(" \t") + 1 - begin));
}

int depth_of(const std::vector<std::string>& block) {
  int depth = 0;
  for (const std::string& line : block) depth += Line(line).nesting();
  return depth;
}

std::string indented(const std::vector<std::string>& block) {
  std::string text;
  int depth = 0;
  for (const std::string& line : block) {
    const int nesting = Line(line).nesting();
    text.append(2 * (depth + std::min(nesting, 0)), ' ').append(line).append("\n");
    depth += nesting;
  }
  return text;
}

// Of a very long text, only the start and the end.
void write_abridged(std::ostream& out, const std::string& text, Style style) {
  constexpr size_t kLinesAtEachEnd = 50;
  const Source source("", text);
  const std::vector<Span>& lines = source.lines();
  const size_t count = lines.size() - 1;
  if (count <= 3 * kLinesAtEachEnd) {
    out << text;
    return;
  }
  out << text.substr(0, lines[kLinesAtEachEnd].begin)
      << style.faint(fmt::format("({} lines left out)", count - 2 * kLinesAtEachEnd)) << '\n'
      << text.substr(lines[count - kLinesAtEachEnd].begin);
}

}  // namespace

Session::Session(SessionOptions options, std::ostream& out, std::ostream& err)
    : options_(std::move(options)), out_(out), err_(err), text_(first_text()), saved_text_(text_) {
  current_ = replay(text_, 0);
}

std::string Session::first_text() const {
  if (options_.profile == nullptr) return "";
  return fmt::format("profile {}\n", options_.profiles->word_for(*options_.profile));
}

void Session::enter(std::string_view line) {
  const Source pasted("", std::string(line));
  try {
    for (const Span one : pasted.lines()) dispatch(trimmed(pasted.text(one)));
  } catch (const Interrupted&) {
    err_ << "\ninterrupted; nothing has changed\n";
  }
  out_.flush();
}

void Session::dispatch(const std::string& line) {
  if (line.empty()) return;
  const Line words(line);
  const Token& first = words->peek();
  const bool is_of_the_language = words->peek(1).is("(") || words->peek(1).is(":");
  if (first.kind == Token::Kind::word && !is_of_the_language) {
    const bool forced = words->peek(1).is("!");
    const std::string name = first.is("exit") ? "quit" : to_lower(first.text) + (forced ? "!" : "");
    const auto verb = std::ranges::find(verbs(), name, &Verb::name);
    if (verb != verbs().end()) {
      return run_verb(*verb, trimmed(line.substr(words->peek(forced ? 1 : 0).span.end)));
    }
    const bool is_known = find_call(name) != nullptr || objection_to_name(name) ||
                          std::ranges::count(statement_keywords(), name) > 0;
    if (!is_known && words->peek(1).kind == Token::Kind::end) {
      std::vector<std::string> valid;
      for (const Verb& other : verbs()) valid.emplace_back(other.name);
      return refuse("unknown command " + in_quotes(first.text) + suggestion(name, valid));
    }
  }
  if (!block_.empty() || words.nesting() > 0) return add_to_block(line);
  if (is_setting(words.tokens())) return add_setting(line);
  add_lines(line + "\n");
}

void Session::run_verb(const Verb& verb, const std::string& operand) {
  if (!block_.empty() && !verb.works_in_block) {
    return refuse(fmt::format("close the block with '}}' before '{}'", verb.name));
  }
  // A file's name may have a # in it.
  const size_t end = std::min(operand.find_first_of("#;"), operand.find("//"));
  const std::string given = verb.operand == "FILE" ? operand : trimmed(operand.substr(0, end));
  if (verb.operand.empty() && !given.empty()) {
    return refuse(fmt::format("'{}' takes nothing after it", verb.name));
  }
  if (verb.operand == "FILE" && given.empty()) {
    return refuse(fmt::format("give a file: {} FILE", verb.name));
  }
  (this->*verb.run)(given);
}

// A setting holds from time 0, so all that was typed before it happens anew.
void Session::add_setting(const std::string& line) {
  const std::string text = with_setting(text_, line);
  const bool changes_no_event = Line(line)->peek().is("tally") || Line(line)->peek().is("spec");
  adopt(text, replay(text, changes_no_event ? text.size() : 0));
}

// Each line is parsed as it comes, so that a wrong one does not cost the whole block.
void Session::add_to_block(const std::string& line) {
  std::vector<std::string> longer = block_;
  longer.push_back(line);
  std::string lines = indented(longer);
  if (depth_of(longer) == 0) {
    if (add_lines(lines) || !options_.interactive) return block_.clear();
    err_ << "the block is still open: 'undo' takes back its last line, and Ctrl-C all of it\n";
    return;
  }
  for (int open = depth_of(longer); open > 0; --open) lines += "}\n";
  const Source source = current_->source().with_text(text_ + lines + "wait 0");
  const auto scenario = parse_draft(source, *profiles_of(source).front());
  if (scenario) {
    block_ = std::move(longer);
  } else {
    const Mistake& first = scenario.error().front();
    report(Diagnostic::at(source, first.where, Diagnostic::Severity::error, first.message));
  }
}

bool Session::drop_block() { return !std::exchange(block_, {}).empty(); }

bool Session::add_lines(const std::string& lines) {
  std::unique_ptr<Replay> tried = replay(text_ + lines, text_.size());
  // An earlier line's expectation may only now turn out wrong. That is no reason to refuse these.
  for (const Failure& mismatch : tried->mismatches()) {
    if (mismatch.where.begin < text_.size()) continue;
    report(describe_failure(tried->source(), mismatch));
    return false;
  }
  if (!adopt(text_ + lines, std::move(tried))) return false;
  const std::optional<Instant> claimed = current_->last_claimed();
  if (claimed && block_.empty()) out_ << "as expected, at " << format_time(*claimed) << '\n';
  return true;
}

void Session::wait_until(Instant time) { add_lines("wait until " + format_time(time) + "\n"); }

void Session::end_input() {
  if (drop_block()) refuse("the input ended inside a block, which needs a '}'");
  if (current_->calls_under_way().empty()) return;
  const auto end = std::move(*replay(text_, text_.size())).run_to_last_return();
  if (end) wait_until(*end);
}

std::string Session::prompt() const {
  const std::string time = "[" + format_time(current_->now()) + "] ";
  if (block_.empty()) return time + "> ";
  return std::string(time.size() - 2, ' ') + "... " + std::string(2 * depth_of(block_), ' ');
}

std::vector<std::string> Session::names() const {
  std::vector<std::string> names = current_->scenario().names;
  Tokens tokens(current_->source());
  for (const Span line : current_->source().lines()) {
    tokens.load(line);
    if (tokens.accept("handler")) names.emplace_back(tokens.peek().text);
  }
  return names;
}

std::unique_ptr<Replay> Session::replay(const std::string& text, size_t news_from) const {
  return std::make_unique<Replay>(Source("<repl>", text, options_.profiles), news_from,
                                  options_.replay);
}

bool Session::adopt(std::string text, std::unique_ptr<Replay> replay) {
  if (report_mistakes(*replay) || report_obstacle(*replay)) return false;
  earlier_texts_.push_back(std::exchange(text_, std::move(text)));
  const bool was_waiting = !current_->calls_under_way().empty();
  current_ = std::move(replay);
  tell_news();
  if (options_.interactive && !was_waiting && !current_->calls_under_way().empty()) {
    out_ << options_.replay.style.faint(
                "the call is under way: 'step' goes to the next event, 'finish' to its return")
         << '\n';
  }
  return true;
}

void Session::tell_news() {
  write_abridged(out_, current_->news(), options_.replay.style);
  for (const Failure& mismatch : current_->mismatches()) {
    report(describe_failure(current_->source(), mismatch));
  }
}

void Session::tell_why_nothing_comes(std::string_view headline) {
  out_ << headline << '\n';
  const Snapshot state = current_->snapshot();
  const bool runs_on = std::move(*replay(text_, text_.size())).run_to_event(1).has_value();
  for (const std::string& note :
       runs_on ? what_keeps_running(state, current_->names())
               : why_nothing_comes(state, current_->names(),
                                   current_->scenario().config.profile.signals(), {}, {})) {
    out_ << "  note: " << printable(note) << '\n';
  }
}

bool Session::report_mistakes(const Replay& replay) {
  for (const Mistake& mistake : replay.mistakes()) {
    report(Diagnostic::at(replay.source(), mistake.where, Diagnostic::Severity::error,
                          mistake.message));
  }
  return !replay.mistakes().empty();
}

bool Session::report_obstacle(const Replay& replay) {
  if (replay.obstacle()) report(describe_failure(replay.source(), *replay.obstacle()));
  return replay.obstacle().has_value();
}

void Session::report(const Diagnostic& diagnostic) {
  const bool is_failure = diagnostic.severity == Diagnostic::Severity::failure;
  worst_ = std::max(worst_, is_failure ? Trouble::failure : Trouble::mistake);
  out_.flush();
  err_ << render(diagnostic, options_.interactive ? options_.replay.style : Style{});
}

void Session::refuse(const std::string& why) {
  worst_ = Trouble::mistake;
  out_.flush();
  err_ << "error: " << printable(why) << '\n';
}

}  // namespace timersim
