#include "tools/exec/explore/explore.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <algorithm>

#include "tools/exec/explore/narrator.h"
#include "tools/language/encoding.h"
#include "tools/language/format.h"

namespace timersim::exec {
namespace {

constexpr std::array<std::string_view, 4> kStageNames = {"one change at a call or a tie",
                                                         "one change between instructions",
                                                         "two changes", "more, at random"};

// A terminal gets a count that is rewritten, and anything else a line for each stage.
class ProgressLine {
 public:
  explicit ProgressLine(std::ostream& err) : err_(err) {}
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() {
    if (is_terminal_) err_ << "\r\033[K" << std::flush;
  }

  void show(Stage stage, int64_t runs) {
    const std::string_view name = kStageNames.at(static_cast<size_t>(stage));
    const bool is_new = std::exchange(stage_, stage) != stage;
    if (!is_terminal_) {
      if (is_new) err_ << fmt::format("timersim: from run {}: {}\n", runs, name) << std::flush;
    } else if (is_new || real_time() - shown_ > 100_ms) {
      shown_ = real_time();
      err_ << fmt::format("\r\033[Krun {}: {}", runs, name) << std::flush;
    }
  }

 private:
  std::ostream& err_;
  const bool is_terminal_ = isatty(STDERR_FILENO) != 0;
  std::optional<Stage> stage_;
  Duration shown_;
};

std::string shell_word(const std::string& word) {
  const auto is_plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 ||
           std::string_view("%+,-./:=@_").find(static_cast<char>(letter)) != std::string::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, is_plain)) return word;
  std::string quoted = "'";
  for (const char letter : word) quoted += letter == '\'' ? "'\\''" : std::string{letter};
  return quoted + "'";
}

std::string replay_command(const Program& program, std::vector<std::string> words,
                           const Token& token) {
  words.insert(words.end(), {"--schedule", format_token(token), "--"});
  words.insert(words.end(), program.command.begin(), program.command.end());
  std::ranges::transform(words, words.begin(), shell_word);
  return fmt::format("timersim exec {}", fmt::join(words, " "));
}

// What the program does.
std::string tell(const Outcome& outcome) {
  switch (outcome.kind) {
    case Outcome::Kind::exited: return fmt::format("exits with status {}", outcome.value);
    case Outcome::Kind::killed:
      return "is killed by " + (outcome.value > 0 && outcome.value < NSIG
                                    ? linux_signals().name_of(static_cast<Signal>(outcome.value))
                                    : "a signal");
    case Outcome::Kind::deadlock: return "deadlocks";
    case Outcome::Kind::busy: return "keeps computing, and does not end";
    default: return fmt::format("is still running after {} system calls", outcome.value);
  }
}

std::string tell_first_difference(const std::string& text, const std::string& usual) {
  const auto place = static_cast<size_t>(std::ranges::mismatch(text, usual).in1 - text.begin());
  const size_t start = place == 0 ? 0 : text.rfind('\n', place - 1) + 1;
  const auto line_of = [&](const std::string& all) {
    constexpr size_t kMostShown = 60;
    const size_t size = std::min(all.find('\n', start) - start, kMostShown);
    return start == all.size() ? "nothing more" : '"' + printable(all.substr(start, size)) + '"';
  };
  return fmt::format("prints {} where the plain run prints {}", line_of(text), line_of(usual));
}

std::string tell_difference(const Trial& trial, const Trial& plain) {
  const Outcome& outcome = trial.figures.outcome;
  const Outcome& usual = plain.figures.outcome;
  if (!outcome.is_like(usual)) {
    if (outcome.kind != usual.kind || usual.kind != Outcome::Kind::exited) return tell(outcome);
    return fmt::format("{} instead of {}", tell(outcome), usual.value);
  }
  return trial.out != plain.out ? tell_first_difference(trial.out, plain.out)
                                : tell_first_difference(trial.err, plain.err);
}

void pass_on_output(const Trial& trial, std::ostream& out, std::ostream& err) {
  out << trial.out << std::flush;
  err << trial.err << trial.notes << std::flush;
}

void write_what_was_tried(std::ostream& out, const Findings& found) {
  out << fmt::format("No difference found in {} run{}. The program {}.\n", found.runs,
                     found.runs == 1 ? "" : "s", tell(found.plain.figures.outcome));
  for (size_t i = 0; i < found.stages.size(); ++i) {
    const auto [tried, known] = found.stages.at(i);
    const std::string count = tried < known ? fmt::format("{} of {}", tried, known)
                              : known > 0   ? fmt::format("all {}", tried)
                                            : std::to_string(tried);
    out << fmt::format("  {:33}{}\n", kStageNames.at(i), count);
  }
  if (found.longest_delay > 0_ns) {
    out << fmt::format("The longest delay was {}.\n", format_duration(found.longest_delay));
  }
  if (found.abandoned > 0) {
    out << fmt::format("{} of the runs went on too long, and were stopped.\n", found.abandoned);
  }
  if (found.unconfirmed > 0) {
    out << fmt::format(
        "{} of the runs differed, but not when run again alone. They may share a file or a port.\n",
        found.unconfirmed);
  }
  out << "This is no proof: a schedule that was not tried may still break the program.\n";
}

}  // namespace

bool explore_program(const Program& program, const SearchLimits& limits,
                     const std::vector<std::string>& options_to_repeat, std::ostream& out,
                     std::ostream& err, TraceWriter* trace) {
  err << "timersim: the program will run many times. Whatever it does to files, it does each "
         "time.\n"
      << std::flush;
  SharedInput input;
  const Findings found = [&] {
    ProgressLine progress(err);
    return search_schedules(program, input, limits, [&](Stage stage, const Findings& so_far) {
      progress.show(stage, so_far.runs);
    });
  }();
  if (found.skips_loops) {
    err << "timersim: the program computes while it waits, so its loops ran as on a slow "
           "processor\n";
  }
  if (!found.breaking) {
    if (trace != nullptr)
      run_trial(program, input, {{}, found.limits, found.skips_loops}, nullptr, trace);
    err << found.plain.notes;
    if (found.other_plain) {
      throw CannotRun{
          fmt::format("runs cannot be compared: with no change of schedule, the program now {}. "
                      "Does it depend on its process id, or on files that an earlier run has left?",
                      tell_difference(*found.other_plain, found.plain)),
          kWrongInput};
    }
    write_what_was_tried(out, found);
    return true;
  }

  const Token token = {found.breaking->figures.outcome, found.breaking->made, found.skips_loops};
  Narrator narrator(program.config.profile);
  const Trial told = run_trial(program, input, {token.schedule, found.limits, found.skips_loops},
                               &narrator, trace);
  pass_on_output(*found.breaking, out, err);
  if (!found.breaking->out.empty()) out << (found.breaking->out.ends_with('\n') ? "\n" : "\n\n");
  out << narrator.sentence("the program " + tell_difference(*found.breaking, found.plain)) << '\n';
  if (token.outcome.kind == Outcome::Kind::deadlock) out << found.breaking->trouble << '\n';
  if (!narrator.advice().empty()) out << narrator.advice() << '\n';
  if (told.figures.was_measured || !told.figures.outcome.is_like(token.outcome)) {
    out << "The program depends on more than its schedule, so a replay may not do the same.\n";
  }
  out << fmt::format("\nFound in run {}. To replay it:\n  {}\n", found.runs,
                     replay_command(program, options_to_repeat, token));
  return false;
}

ExitStatus replay_program(const Program& program, const Token& token, std::ostream& out,
                          std::ostream& err, TraceWriter* trace) {
  Plan plan{.schedule = token.schedule, .skips_loops = token.skips_loops};
  if (token.outcome.kind == Outcome::Kind::endless) plan.limits.calls = token.outcome.value;
  if (token.outcome.kind == Outcome::Kind::busy) {
    plan.limits.real_cpu_time = 1_ms * token.outcome.value;
  }
  SharedInput input;
  const Trial trial = run_trial(program, input, plan, nullptr, trace);
  pass_on_output(trial, out, err);

  const auto [kind, value] = trial.figures.outcome;
  if (kind == Outcome::Kind::failed) throw CannotRun{trial.trouble, static_cast<int>(value)};
  if (kind == Outcome::Kind::misfit || trial.made.size() < token.schedule.size()) {
    const std::string why =
        kind == Outcome::Kind::misfit
            ? trial.trouble
            : fmt::format("the program never comes to the place of its change {}",
                          trial.made.size() + 1);
    throw CannotRun{"the schedule does not fit this program: " + why +
                        ". If the program or its input has changed, use --explore again",
                    kWrongInput};
  }
  if (!trial.figures.outcome.is_like(token.outcome)) {
    err << fmt::format(
        "timersim: the schedule no longer does what it did: it was made for a program that {}\n",
        tell(token.outcome));
  }
  if (!trial.trouble.empty()) throw CannotRun{trial.trouble};
  return kind == Outcome::Kind::killed ? ExitStatus{.signal = static_cast<Signal>(value)}
                                       : ExitStatus{.code = static_cast<int>(value)};
}

}  // namespace timersim::exec
