// The lessons as data. docs/contributing/extending.md gives the form of the page that they are in.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "sim/time.h"
#include "tools/language/source.h"

namespace timersim {

// A change to make to the lesson's scenario. It is done when the changed file passes, and also
// meets these demands.
struct Exercise {
  std::string task;                  // Markdown.
  std::string answer;                // Markdown, with the change as a `diff` block.
  std::vector<std::string> needs;    // Pieces of code that must each be in some line.
  std::vector<std::string> without;  // Pieces of code that must be in none.
  std::optional<Duration> delay;     // The file must hold when it is explored with this.
};

struct Lesson {
  int number = 0;
  std::string title;
  std::string file;  // Of its scenario: "scenarios/lessons/04_drift.tsim".
  std::string text;  // Markdown.
  std::vector<Exercise> exercises;
};

// Takes the text of docs/lessons.md. Throws a Mistake if a delay is not a duration.
std::vector<Lesson> read_lessons(const std::string& page);

// The lesson's scenario with the answer's change made. Nothing if the change does not fit it.
std::optional<std::string> solution_of(const Exercise& exercise, const std::string& scenario);

// The first line that has this piece of code, outside comments, in any spacing and letter case. A
// '?' in it stands for one value: not a range or a choice, which would make a guess safe.
std::optional<Span> find_code(const Source& source, const std::string& piece);

}  // namespace timersim
