#include "tools/classroom/quiz/marking.h"

#include <optional>
#include <utility>

#include "tools/classroom/quiz/blanks.h"
#include "tools/classroom/quiz/quiz.h"
#include "tools/language/parser.h"
#include "tools/language/root_cause.h"
#include "tools/language/settings_parser.h"
#include "tools/machines/model/simulator.h"

namespace timersim {
namespace {

using Severity = Diagnostic::Severity;

// Leaves the tokens just after the word `quiz`, if that is among the settings.
bool find_quiz_setting(const Source& source, Tokens& tokens) {
  for (const Span line : source.lines()) {
    tokens.load(line);
    if (is_quiz_setting(tokens)) return tokens.accept("quiz");
    if (!tokens.at(Token::Kind::end) && !is_setting(tokens)) break;
  }
  return false;
}

// Throws a Mistake.
Quiz quiz_of(const Source& sheet) {
  Tokens tokens(sheet);
  NameTable names;
  find_quiz_setting(sheet, tokens);
  const auto [name, seed] = parse_quiz_setting({tokens, names, all_profiles().front()});
  const Topic* const topic = find_topic(name.text);
  if (topic == nullptr) throw Mistake{name.span, unknown_topic(name.text)};
  return {*topic, seed};
}

// The language has ways to accept several outcomes, which would make a guess safe.
std::optional<std::string> find_hedge(const Source& sheet, Span answer) {
  Tokens tokens(sheet);
  tokens.load(answer);
  if (tokens.peek().is("-") && tokens.peek(1).kind == Token::Kind::number &&
      tokens.peek(2).kind == Token::Kind::end) {
    return "if the call fails, name its error";
  }
  for (; !tokens.at(Token::Kind::end); tokens.next()) {
    if (tokens.peek().is("..") || tokens.peek().is("|"))
      return "give one value, not a range or a choice";
  }
  return std::nullopt;
}

class Marker {
 public:
  Marker(const Source& sheet, Quiz quiz) : sheet_(sheet), quiz_(std::move(quiz)) {}

  RunResult mark_all() && {
    const std::vector<Span> written = lines_of_code(sheet_);
    if (written.size() != quiz_.lines().size()) throw first_difference(written);
    for (size_t line = 0; line < written.size(); ++line) mark_line(line, written[line]);
    result_.score = score_;
    return std::move(result_);
  }

 private:
  // With a line added or gone, there is no telling which answer is to which question.
  Mistake first_difference(const std::vector<Span>& written) const {
    for (size_t line = 0; line < quiz_.lines().size(); ++line) {
      const std::string& code = quiz_.lines()[line].code;
      if (line < written.size() && find_answers(code, sheet_, written[line])) continue;
      return {
          written[std::min(line, written.size() - 1)],
          "a line has been added or removed, so this sheet cannot be marked: its next line was '" +
              code + "'"};
    }
    return {written[quiz_.lines().size()],
            "this line was not on the sheet: remove it, or make it a comment"};
  }

  void mark_line(size_t line, Span written) {
    const std::string& code = quiz_.lines()[line].code;
    const size_t blanks = key_[line].size();
    score_.total += static_cast<int>(blanks);
    if (blanks > 0) ++question_;
    const std::optional<std::vector<Span>> answers = find_answers(code, sheet_, written);
    if (!answers) {
      return add(written, Severity::error,
                 "only a '?' may be replaced, and this line was '" + code + "'");
    }
    for (size_t blank = 0; blank < blanks; ++blank) {
      const std::string part = blanks > 1 ? std::string(1, static_cast<char>('a' + blank)) : "";
      mark_answer(line, blank, (*answers)[blank], fmt::format("question {}{}: ", question_, part));
    }
  }

  void mark_answer(size_t line, size_t blank, Span where, const std::string& label) {
    const std::string_view answer = sheet_.text(where);
    if (answer.empty()) return add(where, Severity::error, label + "there is no answer here");
    if (answer == kBlank) return add(where, Severity::error, label + std::string(kUnfilledBlank));
    if (const auto hedge = find_hedge(sheet_, where))
      return add(where, Severity::failure, label + *hedge);

    Quiz::Answers answers = key_;
    answers[line][blank] = answer;
    const Source trial("", quiz_.filled_with(answers));
    const auto scenario = parse(trial, profile_);
    if (!scenario) return add(where, Severity::error, label + scenario.error().front().message);
    RunListener nobody;
    if (simulate(*scenario, nobody))
      return add(where, Severity::failure, label + in_quotes(answer) + " is wrong");
    ++score_.right;
    add(where, Severity::note, label + in_quotes(answer) + " is right");
    result_.diagnostics.back().line.clear();  // It needs no excerpt.
  }

  void add(Span where, Severity severity, std::string message) {
    result_.diagnostics.push_back(Diagnostic::at(sheet_, where, severity, std::move(message)));
    if (severity == Severity::error) result_.verdict = Verdict::broken;
    if (severity == Severity::failure && result_.verdict == Verdict::passed)
      result_.verdict = Verdict::failed;
  }

  const Source& sheet_;
  const Quiz quiz_;
  const Quiz::Answers key_ = quiz_.solve();
  const Profile& profile_ = *profiles_of(Source("", quiz_.filled_with(key_))).front();
  RunResult result_{sheet_.name(), std::string(profile_.name)};
  Score score_;
  int question_ = 0;
};

}  // namespace

bool is_sheet(const Source& source) {
  Tokens tokens(source);
  return find_quiz_setting(source, tokens);
}

RunResult mark(const Source& sheet) try {
  return Marker(sheet, quiz_of(sheet)).mark_all();
} catch (const Mistake& mistake) {
  return broken(Diagnostic::at(sheet, mistake.where, Severity::error, mistake.message));
}

}  // namespace timersim
