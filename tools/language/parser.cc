#include "tools/language/parser.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "tools/language/argument_parser.h"
#include "tools/language/c_habits.h"
#include "tools/language/expectation_parser.h"
#include "tools/language/root_cause.h"
#include "tools/language/settings_parser.h"
#include "tools/language/spelling.h"

namespace timersim {
namespace {

using Kind = Token::Kind;

// The shortest line that holds a statement is "exec()".
size_t most_statements_in(const Source& source) {
  return std::min(source.lines().size(), source.text().size() / 7 + 1);
}

class Parser {
 public:
  Parser(const Source& source, const Profile& profile) : source_(source), tokens_(source) {
    scenario_.source = &source;
    scenario_.config.profile = profile;
  }

  tl::expected<Scenario, Mistakes> parse_file(bool is_draft) && {
    parse_settings();
    blocks_.front().body.reserve(most_statements_in(source_));
    for (; line_ < source_.lines().size() && mistakes_.size() < kMaxMistakes; ++line_) {
      const size_t mistakes = mistakes_.size();
      const size_t blocks = blocks_.size();
      parse_line(source_.lines()[line_], [&] { parse_body_line(); });
      if (mistakes_.size() > mistakes) recover(blocks_.size() > blocks);
    }
    if (mistakes_.size() < kMaxMistakes && blocks_.size() > 1 && !blocks_.back().is_c) {
      mistakes_.push_back({blocks_.back().opening, "this block is never closed: it needs a '}'"});
    }
    if (mistakes_.empty()) mistakes_ = names_.check_uses(is_draft);
    if (mistakes_.empty() && blocks_.front().body.empty()) {
      mistakes_.push_back({{}, "this file has no statements, so there is nothing to check"});
    }
    if (!mistakes_.empty()) return tl::unexpected(std::move(mistakes_));
    scenario_.names = std::move(names_).take_names();
    scenario_.statements = std::move(blocks_.front().body);
    return std::move(scenario_);
  }

 private:
  // The file itself, or a `repeat` or `handler` that has been opened.
  struct Block {
    Span opening;
    int64_t count = 0;
    std::optional<size_t> handler;
    std::vector<Statement> body;
    bool is_c = false;  // It was begun by a line that has been refused.
  };

  template <typename Parse>
  void parse_line(Span line, Parse parse) {
    tokens_.load(line);
    if (tokens_.at(Kind::end)) return;
    try {
      if (tokens_.is_cut_short()) {
        throw Mistake{line,
                      fmt::format("this line is over the limit of {} words, numbers and symbols",
                                  kMaxTokensInLine)};
      }
      parse();
      if (!tokens_.at(Kind::end)) tokens_.fail_expecting("the end of the line");
    } catch (Mistake& mistake) {
      if (mistakes_.size() >= kMaxMistakes) return;
      const Mistake cause = root_cause(mistake, source_, line);
      const bool is_explained = cause.message != mistake.message;
      mistakes_.push_back(is_explained ? cause : c_habit(cause, source_, line).value_or(cause));
    }
  }

  // After a wrong line. One of C may have begun a block or a comment, whose end is no mistake.
  void recover(bool has_opened_block) {
    tokens_.load(source_.lines()[line_]);
    Token last = tokens_.next();
    for (; !tokens_.at(Kind::end); last = tokens_.next()) {
      if (!last.is("/") || !tokens_.peek().is("*")) continue;
      const size_t end = std::min(source_.text().find("*/", last.span.end), source_.text().size());
      line_ = source_.position_of({static_cast<uint32_t>(end)}).line - 1;
      return;
    }
    if (last.is("{") && !has_opened_block) blocks_.push_back({.opening = last.span, .is_c = true});
  }

  void parse_settings() {
    std::vector<Span> lines;
    std::vector<Span> later;
    for (const size_t heading = find_quiz_line(source_).value_or(0); line_ < source_.lines().size();
         ++line_) {
      tokens_.load(source_.lines()[line_]);
      if (!is_setting(tokens_)) {
        if (tokens_.at(Kind::end) || line_ < heading) continue;
        break;
      }
      (tokens_.peek().is("hz") || tokens_.peek().is("rule") ? lines : later)
          .push_back(source_.lines()[line_]);
    }
    // hz and rules go first, since the others may be written in ticks.
    lines.insert(lines.end(), later.begin(), later.end());
    std::set<std::string> given;
    for (const Span line : lines) {
      if (mistakes_.size() == kMaxMistakes) return;
      parse_line(line, [&] { parse_setting_line(in_, scenario_, given); });
    }
  }

  void parse_body_line() {
    const Token& first = tokens_.peek();
    if (is_setting(tokens_)) {
      throw Mistake{first.span, "settings must come before the first statement"};
    }
    if (tokens_.accept("}")) return close_block(first.span);
    if (first.is("repeat") || first.is("handler")) return open_block();
    const bool has_prefix = first.is("@") || tokens_.peek(1).is(":");
    Statement& statement = blocks_.back().body.emplace_back();
    parse_statement(statement);
    const auto* const call = std::get_if<Call>(&statement.action);
    if (blocks_.back().handler) {
      check_fits_handler(statement, has_prefix);
    } else if (call != nullptr && call->spec->id == CallId::siglongjmp) {
      throw Mistake{call->span, "siglongjmp leaves a handler, so it can stand only in one"};
    }
  }

  // The block is opened even if its first line is wrong, so that its '}' is not a second mistake.
  void open_block() {
    const Token& keyword = tokens_.next();
    const bool in_handler = blocks_.back().handler.has_value();
    Block& block = blocks_.emplace_back(Block{.opening = keyword.span});
    if (in_handler) throw Mistake{keyword.span, "a handler can hold only calls"};
    if (blocks_.size() > kMaxNesting + 1) {
      throw Mistake{keyword.span, fmt::format("blocks can be nested only {} deep", kMaxNesting)};
    }
    if (keyword.is("repeat")) {
      block.count = static_cast<int64_t>(parse_integer(in_, 0, INT64_MAX));
    } else {
      if (blocks_.size() > 2) throw Mistake{keyword.span, "a handler cannot be inside a repeat"};
      block.handler = names_.define_handler(tokens_.word("the handler's name"));
      names_.set_in_handler(true);
    }
    tokens_.expect("{");
    if (tokens_.at(Kind::end)) return;
    const Span rest = tokens_.peek().span;
    while (!tokens_.peek(1).is("")) tokens_.next();
    if (tokens_.peek().is("}")) close_block(rest);
    throw Mistake{rest, "a block's '{' must end its line, and its '}' must stand alone"};
  }

  void close_block(Span brace) {
    if (blocks_.size() == 1) throw Mistake{brace, "there is no block for this '}' to close"};
    Block block = std::move(blocks_.back());
    blocks_.pop_back();
    if (block.handler) names_.set_in_handler(false);
    if (!mistakes_.empty()) return;  // The block may hold half a statement.
    if (block.handler) {
      scenario_.handlers.resize(names_.handler_count());
      for (const Statement& statement : block.body) {
        scenario_.handlers[*block.handler].push_back(std::get<Call>(statement.action));
      }
    } else {
      blocks_.back().body.push_back({.span = block.opening.through(brace),
                                     .action = Repeat{block.count, std::move(block.body)}});
    }
  }

  void parse_statement(Statement& statement) {
    statement.span = tokens_.peek().span;
    if (tokens_.peek().is("@")) statement.time = parse_time_pattern(in_, lists_);
    const Span prefix = tokens_.peek().span;
    if (tokens_.at(Kind::word) && tokens_.peek(1).is(":")) {
      const Token& name = tokens_.next();
      tokens_.next();
      statement.thread.reset();
      if (!name.is("any")) statement.thread = names_.use(name, Type::thread);
    }
    const Token& keyword = tokens_.peek();
    if (keyword.is("wait") || keyword.is("fault") || keyword.is("repeat") ||
        keyword.is("handler") || keyword.is("suspend")) {
      if (keyword.span.begin != statement.span.begin) {
        throw Mistake{statement.span,
                      in_quotes(keyword.text) + " takes no time or thread before it"};
      }
    }

    if (tokens_.accept("wait")) {
      const bool until = tokens_.accept("until");
      statement.action = Wait{parse_duration(in_), until};
    } else if (tokens_.accept("suspend")) {
      statement.action = Suspend{parse_duration(in_)};
    } else if (tokens_.accept("fault")) {
      tokens_.expect("timer_device");
      statement.action = Fault{parse_either(tokens_, "on", "off")};
    } else if (tokens_.accept("expect")) {
      statement.action = parse_expect_for(statement, prefix);
    } else {
      Call& call = statement.action.emplace<Call>();
      const std::optional<Token> assigned = parse_assignment();
      parse_invocation(in_, lists_, call);
      if (assigned) {
        if (!call.spec->creates() || call.binds)
          throw Mistake{assigned->span, "there is nothing here to name"};
        call.binds = names_.bind(*assigned, *call.spec);
      }
      if (!statement.thread) throw Mistake{prefix, "a call needs one thread: 'any' is for expect"};
      parse_call_expectations(in_, lists_, call);
    }
    statement.span = tokens_.since(statement.span);
  }

  // Passes C's `pid =` or `pid_t pid =` before a call, and gives the name.
  std::optional<Token> parse_assignment() {
    if (tokens_.peek(1).is("(")) return std::nullopt;
    const size_t type = tokens_.peek().is("int") || tokens_.peek().is("pid_t") ? 1 : 0;
    if (tokens_.peek(type).kind != Kind::word || !tokens_.peek(type + 1).is("=") ||
        !tokens_.peek(type + 3).is("(")) {
      return std::nullopt;
    }
    if (type > 0) tokens_.next();
    const Token name = tokens_.next();
    tokens_.next();
    return name;
  }

  Expect parse_expect_for(const Statement& statement, Span prefix) {
    Expect expect = parse_expect(in_, lists_);
    if (expect.kind == Expect::Kind::callback && statement.thread) {
      throw Mistake{prefix, "a callback runs on a new thread: write 'any: expect callback'"};
    }
    if (tokens_.peek().is("@")) {
      throw Mistake{tokens_.peek().span, "the time of an expect goes at the start of its line"};
    }
    for (const Alternative& range : expect.signal.alternatives) {
      const Number last = std::min<Number>(range.high, SignalSet::kHighest);
      for (Number signal = std::max<Number>(range.low, 1); signal <= last; ++signal) {
        scenario_.expected.add(static_cast<Signal>(signal));
      }
    }
    return expect;
  }

  static void check_fits_handler(const Statement& statement, bool has_prefix) {
    const auto* const call = std::get_if<Call>(&statement.action);
    if (call == nullptr) throw Mistake{statement.span, "a handler can hold only calls"};
    if (has_prefix || call->return_time.is_written()) {
      throw Mistake{statement.span, "a call in a handler takes no time or thread"};
    }
  }

  const Source& source_;
  Tokens tokens_;
  NameTable names_;
  Scenario scenario_;
  ListStore lists_{*scenario_.arena};
  ParseContext in_{tokens_, names_, scenario_.config.profile};
  std::vector<Block> blocks_{1};
  size_t line_ = 0;
  Mistakes mistakes_;
};

}  // namespace

std::vector<const Profile*> profiles_of(const Source& source) {
  Tokens tokens(source);
  const size_t heading = find_quiz_line(source).value_or(0);
  for (size_t line = 0; line < source.lines().size(); ++line) {
    tokens.load(source.lines()[line]);
    if (!tokens.at(Kind::end) && !is_setting(tokens) && line >= heading) break;
    if (!tokens.accept("profile")) continue;
    try {
      return parse_profile_names(tokens);
    } catch (const Mistake&) {
      break;
    }
  }
  return {&all_profiles().front()};
}

tl::expected<Scenario, Mistakes> parse(const Source& source, const Profile& profile) {
  return Parser(source, profile).parse_file(/*is_draft=*/false);
}

tl::expected<Scenario, Mistakes> parse_draft(const Source& source, const Profile& profile) {
  return Parser(source, profile).parse_file(/*is_draft=*/true);
}

}  // namespace timersim
