#include "tools/language/c_habits.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <initializer_list>
#include <string>
#include <utility>
#include <vector>

#include "tools/language/calls.h"
#include "tools/language/tokens.h"

namespace timersim {
namespace {

constexpr std::string_view kUseExec = "; to run real C, use 'timersim exec'";
constexpr std::string_view kNoVariables =
    "a scenario has no variables: a value is written where it is used, as in";

// C's functions that have no call of their name, or whose call is written another way.
struct Counterpart {
  std::string_view functions;  // With a space on each side of each.
  std::string_view advice;
};

constexpr Counterpart kCounterparts[] = {
    {" printf fprintf puts putchar perror write fflush ",
     "a scenario prints nothing, so leave this line out; 'timersim trace' shows each step, and "
     "'timersim exec' runs real C"},
    {" sigemptyset sigfillset sigaddset sigdelset sigismember ",
     "a set is written where it is used, as in 'sigprocmask(SIG_BLOCK, [SIGALRM, SIGUSR1])'"},
    {" memset bzero ", "a field that is left out needs no clearing, so leave this line out"},
    {" execl execle execlp execv execve execvp ", "any new program will do: write 'exec()'"},
    {" _exit ", "write 'exit(0)'"},
    {" abort ", "write 'raise(SIGABRT) = never', and then 'expect killed SIGABRT'"},
    {" wait ", "to wait for a child, write 'waitpid(-1)'; to let time pass, write 'wait 1s'"},
    {" getpid getppid gettid pthread_self ",
     "a process or thread goes by its name, as in 'kill(main, SIGALRM)'"},
    {" pthread_sigmask ", "write 'sigprocmask(SIG_BLOCK, [SIGALRM])', which acts on one thread"},
    {" pthread_kill ", "write 'tgkill(worker, SIGUSR1)', with the thread's name"},
    {" pthread_join ", "a run waits for every thread's calls, so leave this line out"},
    {" sigwait ", "write 'sigwaitinfo([SIGALRM]) = SIGALRM'"},
    {" time gettimeofday ", "write 'clock_gettime(CLOCK_REALTIME)'"},
    {" setjmp sigsetjmp longjmp ",
     "a jump needs no target: write 'siglongjmp(1)' in the handler, and the script goes on"},
    {" scanf fgets getchar recv accept ",
     "for a call whose input comes after a time, write 'slow_read(5s)'"},
    {" assert ", "a result is checked on its call's line, as in 'alarm(0) = 3'"},
};

// By a part of the name of a C structure or its member, the call that takes it.
constexpr std::pair<std::string_view, std::string_view> kUsesOfStructures[] = {
    {"sigaction", "sigaction(SIGALRM, catch, {flags=SA_RESTART})"},
    {"sa_", "sigaction(SIGALRM, catch, {flags=SA_RESTART})"},
    {"sigev", "timer_create(CLOCK_MONOTONIC, {signo=SIGUSR1})"},
    {"sigset", "sigprocmask(SIG_BLOCK, [SIGALRM])"},
    {"itimerspec", "timer_settime(t, 0, {value=1s})"},
    {"itimerval", "setitimer(ITIMER_REAL, {value=1s})"},
    {".it_", "setitimer(ITIMER_REAL, {value=1s})"},
    {"timespec", "nanosleep(1.5s)"},
    {".tv_", "nanosleep(1.5s)"},
};

// A value that could stand for the parameter, where C would pass an address.
std::string_view example_of(Type type) {
  switch (type) {
    case Type::itimerval:
    case Type::itimerspec: return "{value=1s, interval=1s}";
    case Type::timespec:
    case Type::timeval: return "1s";
    case Type::signal_set: return "[SIGALRM]";
    case Type::signal_event: return "{signo=SIGALRM}";
    case Type::disposition: return "catch";
    case Type::action_options: return "{flags=SA_RESTART}";
    case Type::resource_limit: return "{cur=1, max=2}";
    case Type::clock_adjustment: return "{ppm=100}";
    default: return "";
  }
}

bool is_any(const Token& token, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, token.text) != words.end();
}

class HabitFinder {
 public:
  HabitFinder(const Mistake& mistake, const Source& source, Span line)
      : mistake_(mistake), source_(source) {
    Tokens tokens(source);
    for (tokens.load(line); !tokens.at(Token::Kind::end);) tokens_.push_back(tokens.next());
    tokens_.push_back(tokens.peek());
  }

  std::optional<Mistake> find() const {
    for (const auto look :
         {&HabitFinder::control_flow, &HabitFinder::function, &HabitFinder::several_statements,
          &HabitFinder::other_call, &HabitFinder::variable, &HabitFinder::arguments,
          &HabitFinder::expression, &HabitFinder::comparison, &HabitFinder::unknown_function}) {
      if (auto found = (this->*look)()) return found;
    }
    return std::nullopt;
  }

 private:
  using Found = std::optional<Mistake>;

  size_t size() const { return tokens_.size() - 1; }
  const Token& at(size_t i) const { return tokens_[std::min(i, size())]; }
  bool is_word(size_t i) const { return at(i).kind == Token::Kind::word; }
  // size() if there is none.
  size_t index_of(std::string_view text, size_t from = 0) const {
    while (from < size() && !at(from).is(text)) ++from;
    return std::min(from, size());
  }
  bool has(std::string_view text) const { return index_of(text) < size(); }
  // The tokens [from, to).
  Span span(size_t from, size_t to) const { return at(from).span.through(at(to - 1).span); }
  std::string_view text(size_t from, size_t to) const {
    return from < to ? source_.text(span(from, to)) : "";
  }

  Mistake about_line(std::string message) const { return {span(0, size()), std::move(message)}; }
  // The line with other text for the tokens [from, to).
  std::string with(size_t from, size_t to, std::string_view other) const {
    return fmt::format("{}{}{}", source_.text({at(0).span.begin, at(from).span.begin}), other,
                       source_.text({at(to - 1).span.end, at(size()).span.end}));
  }

  // ---- Statements ----

  Found control_flow() const {
    const size_t first = at(0).is("}") ? 1 : 0;
    const Token& word = at(first);
    if (at(first + 1).is(":") && word.text != "default") return {};  // It is a thread's name.
    if (is_any(word, {"for", "while", "do"})) return about_line(loop());
    if (is_any(word, {"if", "else", "switch", "case", "default"})) return about_line(branch());
    if (is_any(word, {"return", "break", "continue", "goto"})) {
      return about_line(fmt::format("a scenario has no '{}': leave this line out", word.text));
    }
    if (size() == 1 && word.is("{")) {
      return about_line("a '{' goes at the end of its 'repeat' or 'handler' line");
    }
    return {};
  }

  std::string loop() const {
    if (at(0).is("while") && index_of(")") == size() - 1) {
      return "a busy loop is given a length: write 'compute(10s)'";
    }
    if (const auto rounds = rounds_of_for()) {
      return fmt::format("a loop has no counter: write 'repeat {} {{'", *rounds);
    }
    return fmt::format("a loop is given its number of rounds, as in 'repeat 10 {{'{}", kUseExec);
  }

  // Of `for (i = A; i < B; i++)`, or with `<=`.
  std::optional<int64_t> rounds_of_for() const {
    const auto number = [&](size_t i) -> std::optional<int> {
      int value = 0;
      const char* const end = at(i).text.data() + at(i).text.size();
      const auto [stop, error] = std::from_chars(at(i).text.data(), end, value);
      return stop == end && error == std::errc() && at(i + 1).is(";") ? std::optional(value)
                                                                      : std::nullopt;
    };
    const size_t less = index_of("<");
    const bool includes_end = at(less + 1).is("=");
    const auto from = number(index_of("=") + 1);
    const auto to = number(less + (includes_end ? 2 : 1));
    if (!from || !to || !at(index_of("+") + 1).is("+")) return std::nullopt;
    return std::max<int64_t>(int64_t{*to} - *from + includes_end, 0);
  }

  std::string branch() const {
    const bool tests_fork = has("fork");
    if (tests_fork || (at(0).is("if") && is_word(2) && at(3).is("=") && at(4).is("0"))) {
      return fmt::format(
          "a scenario has no 'if': {}put the child's name before each of its calls, as in '{}: "
          "exit(0)'",
          tests_fork ? "write 'child = fork()', and " : "", tests_fork ? "child" : at(2).text);
    }
    return fmt::format("a scenario has no branches: write only the calls that are made{}",
                       kUseExec);
  }

  // `void name(int signal) {`
  Found function() const {
    const size_t open = index_of("(");
    if (open < 2 || open == size() || index_of("=") < open || !starts_with_type()) return {};
    const Token& name = at(open - 1);
    if (name.is("main")) {
      return about_line(
          fmt::format("a scenario needs no 'main': its lines run from the top{}", kUseExec));
    }
    if (index_of("*") < open) {
      return about_line(
          "a thread has no function: put its name before each of its calls, as in "
          "'worker: sleep(1)'");
    }
    return about_line(fmt::format("a handler has no type or parameter: write 'handler {} {{'",
                                  name.is("handler") ? "on_signal" : name.text));
  }

  Found several_statements() const {
    const size_t end = index_of(";");
    if (end == size() || mistake_.where.begin != at(end).span.begin) return {};
    return Mistake{at(end).span, "each statement needs a line of its own"};
  }

  bool starts_with_type() const {
    const bool is_type = at(0).text.ends_with("_t") ||
                         is_any(at(0), {"void", "int", "long", "unsigned", "char", "double", "bool",
                                        "struct", "union", "static", "const", "volatile"});
    return is_type && (is_word(1) || at(1).is("*"));
  }

  Found variable() const {
    if (at(0).is("errno")) {
      return about_line(fmt::format("an error goes on its call's line, as in 'pause() = {}'",
                                    at(1).is("=") && is_word(2) ? at(2).text : "EINTR"));
    }
    const size_t equals = index_of("=");
    if (equals < index_of("(") && at(equals + 2).is("(")) {
      const CallSpec* const call = find_call(at(equals + 1).text);
      if (call == nullptr || call->creates()) return {};
      return Mistake{span(0, equals + 1),
                     fmt::format("a scenario has no variables: write '{}', and after it '=' and "
                                 "the result that you expect",
                                 text(equals + 1, size()))};
    }
    if (at(1).is("+") && (at(0).is("+") || (is_word(0) && is_any(at(2), {"+", "="})))) {
      return about_line(
          "a scenario has no variables: leave this line out, and ask how often a handler has run "
          "with 'count(SIGALRM)'");
    }
    const bool assigns = is_word(0) && is_word(2) && at(1).is(".") && equals < size();
    const bool sets = is_word(0) && equals == 1 && !has("(") && find_call(at(0).text) == nullptr &&
                      mistake_.where.begin == at(0).span.begin;
    if (!starts_with_type() && !assigns && !sets) return {};
    if (has("timer_t") || has("pid_t") || has("pthread_t")) {
      return about_line("a name needs no declaration: leave this line out");
    }
    for (const auto& [part, example] : kUsesOfStructures) {
      if (text(0, size()).find(part) != std::string_view::npos)
        return about_line(fmt::format("{} '{}'", kNoVariables, example));
    }
    return about_line(
        "a scenario has no variables: leave this line out, and write each value where it is used");
  }

  Found expression() const {
    if (at(0).is("(") && at(1).is("void") && at(2).is(")")) {
      return Mistake{span(0, 3), fmt::format("a call needs no cast: write '{}'", text(3, size()))};
    }
    for (size_t i = 1; i < size(); ++i) {
      if (!is_any(at(i), {"*", "/"}) || at(i - 1).kind != Token::Kind::number ||
          mistake_.where.begin != at(i).span.begin) {
        continue;
      }
      return Mistake{span(i - 1, std::min(i + 2, size())),
                     "a scenario does no arithmetic: write the value, or a time such as 100ms"};
    }
    return {};
  }

  Found comparison() const {
    for (size_t i = 1; i < size(); ++i) {
      if (!at(i - 1).is(")") || !is_any(at(i), {"<", ">", "!"})) continue;
      return Mistake{span(i, size()),
                     "a result is given with '=': a value, a range such as 1..9, a choice such as "
                     "0 | EINTR, or -1 for any error"};
    }
    return {};
  }

  // ---- Calls ----

  Found other_call() const {
    for (size_t i = 0; i < size(); ++i) {
      if (!is_word(i) || !at(i + 1).is("(")) continue;
      const std::string name = fmt::format(" {} ", at(i).text);
      for (const auto& [functions, advice] : kCounterparts) {
        if (functions.find(name) != std::string_view::npos)
          return Mistake{at(i).span, std::string(advice)};
      }
    }
    return {};
  }

  // If no call has a name like it.
  Found unknown_function() const {
    const std::string& message = mistake_.message;
    if (!message.starts_with("unknown call") || message.ends_with('?')) return {};
    return Mistake{mistake_.where, fmt::format("{}{}", message, kUseExec)};
  }

  // The tokens [from, to).
  struct Range {
    size_t from;
    size_t to;
  };

  // What stands between the commas of the brackets that open there.
  std::vector<Range> items_in(size_t open) const {
    std::vector<Range> items;
    int depth = 0;
    for (size_t i = open + 1, from = i; i < size() && depth >= 0; ++i) {
      if (is_any(at(i), {"(", "[", "{"})) ++depth;
      if (is_any(at(i), {")", "]", "}"})) --depth;
      if (depth > 0 || (depth == 0 && !at(i).is(","))) continue;
      if (i > from) items.push_back({from, i});
      from = i + 1;
    }
    return items;
  }

  Found arguments() const {
    const size_t open = index_of("(");
    const CallSpec* const call = open > 0 ? find_call(at(open - 1).text) : nullptr;
    const std::vector<Range> given = items_in(open);
    if (call == nullptr || given.empty()) return {};
    const Range all{given.front().from, given.back().to};
    if (mistake_.where.begin < at(all.from).span.begin ||
        mistake_.where.begin > at(all.to).span.begin)
      return {};
    if (auto found = other_form(*call, given)) {
      return Mistake{span(all.from, all.to), std::move(*found)};
    }

    // Every argument is mended, and the first says why.
    Found first;
    std::string mended;
    for (size_t i = 0; i < given.size(); ++i) {
      const auto repair =
          i < call->parameters.size() ? mend(call->parameters[i].type, given[i]) : std::nullopt;
      mended.append(i > 0 ? ", " : "")
          .append(repair ? repair->text : text(given[i].from, given[i].to));
      if (repair && !first) first = {span(given[i].from, given[i].to), std::string(repair->why)};
    }
    if (first) first->message += fmt::format(" '{}'", with(all.from, all.to, mended));
    return first;
  }

  // For a call that leaves out most of what C passes.
  std::optional<std::string> other_form(const CallSpec& call,
                                        const std::vector<Range>& given) const {
    const Token& last_of_first = at(given[0].to - 1);
    const bool has_more = given.size() > call.parameters.size() + call.outputs;
    if (call.id == CallId::read && has_more) {
      if (last_of_first.kind == Token::Kind::number || last_of_first.is("STDIN_FILENO"))
        return "for a read whose input comes after a time, write 'slow_read(5s)'";
      return fmt::format("a read needs no buffer: write '{}'",
                         with(given[0].from, given.back().to, last_of_first.text));
    }
    if (call.id == CallId::pthread_create) {
      return fmt::format(
          "a thread has no function: write 'pthread_create() = {0}', and put '{0}:' before each of "
          "its calls",
          at(given[0].from).is("&") ? last_of_first.text : "worker");
    }
    const bool watches =
        !call.parameters.empty() && call.parameters[0].type == Type::descriptor_list;
    if (watches && has_more) {
      return fmt::format("the descriptors go in a list, as in '{}([f], 100ms{})'", call.name,
                         call.parameters.size() > 2 ? ", []" : "");
    }
    if (call.name == "signal" && given.size() == 2 && at(given[1].from).is("&")) {
      return fmt::format("a handler goes by its name: write '{}'",
                         with(given[1].from, given[1].from + 1, ""));
    }
    if (call.id == CallId::pthread_exit) return "a thread gives no value: write 'pthread_exit()'";
    if (call.id == CallId::siglongjmp && has_more)
      return "a jump needs no target: write 'siglongjmp(1)'";
    if (call.id == CallId::exit && is_any(last_of_first, {"EXIT_SUCCESS", "EXIT_FAILURE"}))
      return fmt::format("write 'exit({:d})'", last_of_first.is("EXIT_FAILURE"));
    return std::nullopt;
  }

  struct Repair {
    std::string_view why;
    std::string text;
  };

  std::optional<Repair> mend(Type type, Range given) const {
    const Token& first = at(given.from);
    if (first.is("&") && !example_of(type).empty()) {
      return Repair{kNoVariables, std::string(example_of(type))};
    }
    if (type == Type::disposition && first.is("handler")) {
      return Repair{
          "'handler' is the keyword that defines one, and cannot be its name; for a "
          "handler that does nothing, write",
          "catch"};
    }
    if (type == Type::signal_set && starts_with_word(first.text, "SIG")) {
      return Repair{"a set of signals goes in brackets: write",
                    fmt::format("[{}]", text(given.from, given.to))};
    }
    if (const auto named = with_names(type, given))
      return Repair{"fields need names: write", *named};
    return std::nullopt;
  }

  // For a structure that is given by position. In C, a setting's interval comes first.
  std::optional<std::string> with_names(Type type, Range given) const {
    const std::vector<Range> fields = items_in(given.from);
    if (!at(given.from).is("{") || fields.size() != 2 || index_of("=", given.from) < given.to)
      return std::nullopt;
    if (type == Type::timespec || type == Type::timeval) {
      return fmt::format("{{sec={}, {}={}}}", text(fields[0].from, fields[0].to),
                         type == Type::timespec ? "nsec" : "usec",
                         text(fields[1].from, fields[1].to));
    }
    if (type != Type::itimerspec && type != Type::itimerval) return std::nullopt;
    const auto time = [&](Range field) {
      return with_names(type == Type::itimerspec ? Type::timespec : Type::timeval, field)
          .value_or(std::string(text(field.from, field.to)));
    };
    return fmt::format("{{interval={}, value={}}}", time(fields[0]), time(fields[1]));
  }

  const Mistake& mistake_;
  const Source& source_;
  std::vector<Token> tokens_;  // The last is of Kind::end.
};

}  // namespace

std::optional<Mistake> c_habit(const Mistake& mistake, const Source& source, Span line) {
  return HabitFinder(mistake, source, line).find();
}

}  // namespace timersim
