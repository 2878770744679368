#include "tools/classroom/repl/help.h"

#include <sstream>

#include "tools/language/calls.h"
#include "tools/language/spelling.h"
#include "tools/views/table.h"

namespace timersim {
namespace {

struct Form {
  std::string_view group;  // Empty for a word of C, which is in no list.
  std::string_view word;
  std::string_view usage;
  std::string_view meaning;
};

// clang-format off
constexpr Form kForms[] = {
    {"statements", "call", "CALL(...) = RESULT {FIELDS}", "make a call; the result and the fields are optional"},
    {"statements", "call", "@TIME THREAD: CALL(...) @TIME", "say when it starts, who makes it, or when it returns"},
    {"statements", "never", "CALL(...) = never", "a call that does not return"},
    {"statements", "expect", "expect SIGNAL {FIELDS}", "wait for a handler to be entered; @TIME or THREAD: may go first"},
    {"statements", "expect", "expect killed SIGNAL", "wait for a signal to kill the process"},
    {"statements", "expect", "any: expect callback", "wait for a SIGEV_THREAD function to start"},
    {"statements", "wait", "wait TIME", "let that much time pass"},
    {"statements", "wait", "wait until TIME", "let time pass up to then"},
    {"statements", "suspend", "suspend TIME", "put the machine to sleep; the monotonic clocks do not count it"},
    {"statements", "repeat", "repeat N {", "run the lines up to a '}' N times"},
    {"statements", "handler", "handler NAME {", "define a handler, from the calls up to a '}'"},
    {"statements", "catch", "sigaction(SIG, catch)", "install the built-in handler, which does nothing"},
    {"statements", "fault", "fault timer_device on|off", "break or mend AIX's timer hardware"},
    {"", "for", "repeat N {", "a loop has no counter, only a number of rounds"},
    {"", "while", "repeat N {", "a loop has no condition, only a number of rounds"},
    {"", "if", "child: CALL(...)", "there are no branches; a call of a child starts with its name"},
    {"settings", "profile", "profile NAME", "the system, such as linux, freebsd or posix"},
    {"settings", "hz", "hz N", "ticks in a second"},
    {"settings", "highres", "highres on|off", "whether a timer can expire between ticks"},
    {"settings", "cpus", "cpus N", "how many CPUs the threads share"},
    {"settings", "timeslice", "timeslice TIME", "a thread's turn on a CPU"},
    {"settings", "slack", "slack TIME", "how late a sleep or time-out may end"},
    {"settings", "user", "user root|normal", "root can set the clocks"},
    {"settings", "tally", "tally SIGNAL...", "these signals need no 'expect'; count(SIGNAL) counts them"},
    {"settings", "spec", "spec ID...", "the clauses that the scenario checks"},
    {"settings", "rule", "rule NAME = ANSWER", "change one rule of the system"},
    {"settings", "choice", "choice @TIME after N calls: ANSWER", "hold up a thread, or settle a tie"},
};
// clang-format on

std::string usage_with_fields(const CallSpec& call) {
  std::string fields;
  for (const Field field : call.fields) {
    fields.append(fields.empty() ? "" : ", ").append(name_of(field));
  }
  return call.usage() + (call.creates() ? " = NAME" : "") +
         (fields.empty() ? "" : " {" + fields + "}");
}

}  // namespace

std::string help_on(std::string_view word) {
  std::vector<TableRow> rows;
  for (const CallSpec& call : all_calls()) {
    if (same_word(word, "calls") || same_word(word, call.name))
      rows.push_back({usage_with_fields(call)});
  }
  for (const Form& form : kForms) {
    if (same_word(word, form.group) || same_word(word, form.word))
      rows.push_back({std::string(form.usage), std::string(form.meaning)});
  }
  std::ostringstream text;
  if (!rows.empty()) write_table(text, rows);
  return text.str();
}

std::vector<std::string> help_words() {
  std::vector<std::string> words = {"calls", "statements", "settings"};
  for (const CallSpec& call : all_calls()) words.emplace_back(call.name);
  for (const Form& form : kForms) {
    if (form.word != words.back()) words.emplace_back(form.word);
  }
  return words;
}

}  // namespace timersim
