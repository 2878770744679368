#include "tools/classroom/lessons/lesson.h"

#include <algorithm>
#include <charconv>
#include <span>

#include "tools/language/root_cause.h"
#include "tools/language/value_parser.h"

namespace timersim {
namespace {

// What follows `start` in the line, up to `end` or else the end of the line.
std::optional<std::string_view> between(std::string_view line, std::string_view start,
                                        std::string_view end = "\n") {
  if (!line.starts_with(start)) return std::nullopt;
  line.remove_prefix(start.size());
  return line.substr(0, line.find(end));
}

void trim_blank_lines(std::string& text) {
  text.erase(text.find_last_not_of('\n') + 1);
  text.erase(0, text.find_first_not_of('\n'));
}

class PageReader {
 public:
  void read(std::string_view line) {
    if (const auto heading = between(line, "## ")) return begin_section(*heading);
    if (text_ == nullptr || line == "</details>") return;
    Lesson& lesson = lessons_.back();
    if (const auto link = between(line, "Scenario: ")) {
      lesson.file = between(link->substr(link->find("](")), "](../", ")").value();
    } else if (const auto task = between(line, "**Try:** ")) {
      text_ = &lesson.exercises.emplace_back().task;
      text_->append(*task).append("\n");
    } else if (lesson.exercises.empty() || !read_markup(line, lesson.exercises.back())) {
      text_->append(line).append("\n");
    }
  }

  std::vector<Lesson> take_lessons() && {
    for (Lesson& lesson : lessons_) {
      trim_blank_lines(lesson.text);
      for (Exercise& exercise : lesson.exercises) {
        trim_blank_lines(exercise.task);
        trim_blank_lines(exercise.answer);
      }
    }
    return std::move(lessons_);
  }

 private:
  // A section with no number is no lesson.
  void begin_section(std::string_view heading) {
    int number = 0;
    std::from_chars(heading.data(), heading.data() + heading.size(), number);
    text_ = nullptr;
    if (number == 0) return;
    lessons_.push_back({number, std::string(heading.substr(heading.find(' ') + 1))});
    text_ = &lessons_.back().text;
  }

  bool read_markup(std::string_view line, Exercise& exercise) {
    if (const auto needed = between(line, "<!-- needs: ", " -->")) {
      exercise.needs.emplace_back(*needed);
    } else if (const auto unwanted = between(line, "<!-- without: ", " -->")) {
      exercise.without.emplace_back(*unwanted);
    } else if (const auto delay = between(line, "<!-- holds with delay: ", " -->")) {
      exercise.delay = parse_duration(*delay);
    } else if (line.starts_with("<details>")) {
      text_ = &exercise.answer;
    } else {
      return false;
    }
    return true;
  }

  std::vector<Lesson> lessons_;
  std::string* text_ = nullptr;  // Where the next line goes. Null outside the lessons.
};

std::vector<Token> tokens_of(const Source& source, Span line) {
  std::vector<Token> all;
  Tokens tokens(source);
  for (tokens.load(line); !tokens.at(Token::Kind::end);) all.push_back(tokens.next());
  return all;
}

bool same_text(const Token& a, const Token& b) { return a.is(b.text); }

bool starts_with_code(std::span<const Token> line, std::span<const Token> piece) {
  for (; !piece.empty(); piece = piece.subspan(1)) {
    auto rest = line.begin() + (line.empty() ? 0 : 1);
    if (piece[0].is(kBlank)) {
      rest = std::ranges::find_if(
          line, [&](const Token& token) { return piece.size() > 1 && same_text(token, piece[1]); });
      const auto hedges = [](const Token& token) { return token.is("..") || token.is("|"); };
      if (rest == line.begin() || std::any_of(line.begin(), rest, hedges)) return false;
    } else if (line.empty() || !same_text(line[0], piece[0])) {
      return false;
    }
    line = {rest, line.end()};
  }
  return true;
}

}  // namespace

std::vector<Lesson> read_lessons(const std::string& page) {
  const Source source("", page);
  PageReader reader;
  for (const Span line : source.lines()) reader.read(source.text(line));
  return std::move(reader).take_lessons();
}

// The diff has no line numbers: each line that it keeps or removes is the next with the same code.
std::optional<std::string> solution_of(const Exercise& exercise, const std::string& scenario) {
  const Source original("", scenario);
  const Source answer("", exercise.answer);
  const auto is_fence = [&](Span line) { return answer.text(line).starts_with("```"); };
  auto change =
      std::ranges::find(answer.lines(), "```diff", [&](Span s) { return answer.text(s); });
  if (change == answer.lines().end()) return std::nullopt;

  std::string solution;
  uint32_t done = 0;  // How much of the original has been copied or removed.
  auto line = original.lines().begin();
  for (++change; change != answer.lines().end() && !is_fence(*change); ++change) {
    if (change->empty()) continue;
    const char mark = answer.text(*change).front();
    const Span code{change->begin + 1, change->end};
    if (mark == '+') {
      solution.append(answer.text(code)).append("\n");
      continue;
    }
    line = std::find_if(line, original.lines().end(), [&](Span its) {
      return std::ranges::equal(tokens_of(original, its), tokens_of(answer, code), same_text);
    });
    if (line == original.lines().end()) return std::nullopt;
    solution += original.text({done, line->begin});
    if (mark != '-') solution.append(original.text(*line)).append("\n");
    done = ++line == original.lines().end() ? scenario.size() : line->begin;
  }
  return solution + scenario.substr(done);
}

std::optional<Span> find_code(const Source& source, const std::string& piece) {
  const Source piece_source("", piece);
  const std::vector<Token> wanted = tokens_of(piece_source, piece_source.lines().front());
  for (const Span line : source.lines()) {
    const std::vector<Token> tokens = tokens_of(source, line);
    for (std::span rest(tokens); !rest.empty(); rest = rest.subspan(1)) {
      if (starts_with_code(rest, wanted)) return rest.front().span.through(rest.back().span);
    }
  }
  return std::nullopt;
}

}  // namespace timersim
