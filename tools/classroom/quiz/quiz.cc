#include "tools/classroom/quiz/quiz.h"

#include <sstream>

#include "tools/checker/update/update.h"
#include "tools/classroom/quiz/blanks.h"
#include "tools/classroom/quiz/reasons.h"
#include "tools/language/parser.h"
#include "tools/machines/model/simulator.h"
#include "tools/views/trace_view.h"

namespace timersim {
namespace {

constexpr size_t kWidth = 96;

// A paragraph of ASCII as a comment, with `label` hanging before it.
std::string comment(std::string_view text, const std::string& label = "") {
  const size_t room = kWidth - label.size();
  std::string lines;
  for (std::string margin = label; !text.empty(); margin.assign(label.size(), ' ')) {
    const size_t end = text.size() <= room ? text.size() : text.rfind(' ', room);
    lines.append("# " + margin).append(text.substr(0, end)).append("\n");
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return lines;
}

std::string explained_trace(const std::string& text) {
  const Source source("quiz", text);
  const Scenario scenario = parse(source, *profiles_of(source).front()).value();
  std::stringstream trace;
  TraceView view(scenario, {.explain = true, .width = kWidth, .framed = false}, trace);
  simulate(scenario, view, &view);
  std::string lines;
  for (std::string line; std::getline(trace, line);) lines += "#" + line + "\n";
  return lines;
}

}  // namespace

Quiz::Quiz(const Topic& topic, int64_t seed) {
  Dice dice(seed);
  problem_.give("quiz {} {}", topic.name, seed);
  topic.draft(dice, problem_);
}

std::string Quiz::sheet() const {
  return write(
      "Put your prediction in place of each question mark in the calls, and change nothing else. "
      "Give one exact value, and a unit with a time: 250ms. An '@' gives the time of a call's "
      "start, of its return, or of a signal. Then 'timersim run FILE' marks the sheet.",
      nullptr);
}

std::string Quiz::worked_answers() const {
  const Answers answers = solve();
  const std::string text = write(kDirectionsOfAnswers, &answers);
  return text + "\n# Step by step, with the time and the line of this file:\n#\n" +
         explained_trace(text);
}

// Any guess will do, since updating mends it.
Quiz::Answers Quiz::solve() const {
  Answers answers;
  for (const Problem::Line& line : lines()) {
    answers.emplace_back(count_blanks(line.code),
                         line.code.ends_with("sigpending() = ?") ? "[]" : "0");
  }
  const Source guesses("quiz", filled_with(answers));
  const auto run = [](Scenario& scenario, RunListener& listener) {
    return simulate(scenario, listener);
  };
  const Source key("quiz", update_expectations(guesses, *profiles_of(guesses).front(), run));
  for (size_t i = 0; i < answers.size(); ++i) {
    const std::vector<Span> found = find_answers(lines()[i].code, key, key.lines().at(i)).value();
    for (size_t blank = 0; blank < found.size(); ++blank)
      answers[i][blank] = key.text(found[blank]);
  }
  return answers;
}

std::string Quiz::filled_with(const Answers& answers) const {
  std::string text;
  for (size_t i = 0; i < answers.size(); ++i)
    text += fill_blanks(lines()[i].code, answers[i]) + "\n";
  return text;
}

std::vector<std::string> Quiz::reasons(const Answers& answers) const {
  const SolvedRun run(filled_with(answers));
  std::vector<std::string> all;
  for (const auto& [code, question] : lines())
    all.push_back(question.empty() ? "" : reason_for(run, all.size() + 1, code));
  return all;
}

std::string Quiz::write(std::string_view directions, const Answers* answers) const {
  const auto why = answers != nullptr ? reasons(*answers) : std::vector<std::string>();
  std::string text = comment(problem_.introduction()) + "#\n" + comment(directions);
  bool after_question = true;
  int number = 0;
  for (size_t i = 0; i < lines().size(); ++i) {
    const auto& [code, question] = lines()[i];
    const bool asks = !question.empty();
    if (asks || after_question) text += "\n";
    if (asks) text += comment(question, std::to_string(++number) + ". ");
    text += (answers != nullptr ? fill_blanks(code, (*answers)[i]) : code) + "\n";
    if (asks && answers != nullptr) text += comment(why[i], "Why: ");
    after_question = asks;
  }
  return text;
}

}  // namespace timersim
