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

// Throws a Mistake.
SheetId parse_id(const Source& sheet, size_t quiz_line) {
  Tokens tokens(sheet);
  NameTable names;
  tokens.load(sheet.lines()[quiz_line]);
  tokens.next();
  const auto [name, seed] = parse_quiz_setting({tokens, names, all_profiles().front()});
  const Topic* const topic = find_topic(name.text);
  if (topic == nullptr) throw Mistake{name.span, unknown_topic(name.text)};
  return {topic, seed};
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

bool is_sheet(const Source& source) { return find_quiz_line(source).has_value(); }

std::optional<SheetId> id_of_sheet(const Source& source) try {
  const std::optional<size_t> line = find_quiz_line(source);
  return line ? std::optional(parse_id(source, *line)) : std::nullopt;
} catch (const Mistake&) {
  return std::nullopt;
}

std::string_view name_on_sheet(const Source& source) {
  constexpr std::string_view kLabel = "name:";
  std::string_view in_comment;
  for (const Span line : source.lines()) {
    const std::string_view text = source.text(line);
    const size_t start = std::min(text.find_first_not_of("#/ \t"), text.size());
    if (!starts_with_word(text.substr(start), kLabel)) continue;
    const std::string_view name = text.substr(start + kLabel.size());
    if (text.find_first_of("#/") > start) return name;
    if (in_comment.empty()) in_comment = name;
  }
  return in_comment;
}

RunResult mark(const Source& sheet) try {
  const auto [topic, seed] = parse_id(sheet, find_quiz_line(sheet).value_or(0));
  return Marker(sheet, Quiz(*topic, seed)).mark_all();
} catch (const Mistake& mistake) {
  return broken(Diagnostic::at(sheet, mistake.where, Severity::error, mistake.message));
}

}  // namespace timersim
