// One scenario as one C file: what it needs, its handlers and its script.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "tools/analysis/conform/suite.h"
#include "tools/analysis/explore/exploration.h"
#include "tools/analysis/open_points.h"
#include "tools/checker/judge.h"
#include "tools/language/format.h"
#include "tools/language/parser.h"
#include "tools/language/spelling.h"
#include "tools/machines/model/simulator.h"
#include "tools/views/export/c_call.h"
#include "tools/views/export/c_text.h"
#include "tools/views/export/export.h"
#include "tools/views/export/rehearsal.h"

namespace timersim {
namespace {

void for_each_statement(const std::vector<Statement>& block,
                        const std::function<void(const Statement&)>& visit) {
  for (const Statement& statement : block) {
    visit(statement);
    const auto* const repeat = std::get_if<Repeat>(&statement.action);
    if (repeat != nullptr) for_each_statement(repeat->body, visit);
  }
}

bool is_named(const Source& source, std::string_view profile) {
  return std::ranges::count(profiles_of(source), profile, &Profile::name) > 0;
}

// Whether the file is for the standard as a whole, and not just for the model's one legal system.
bool is_for_every_system(const Source& source) {
  return is_named(source, kStandardProfile) &&
         explore(source, *find_profile(kStandardProfile), {.stops_at_failure = true}).holds();
}

// The systems that the file is meant for, as ts_objection() names them, or nothing for all. A file
// for Linux is also for any other system, "*", whose author wants to compare it with Linux.
std::optional<std::string> systems_for(const Source& source) {
  const std::vector<const Profile*> named = profiles_of(source);
  std::set<std::string> systems;
  for (const Profile* profile : named) {
    const std::string_view name = profile->name;
    systems.emplace(name == "solaris" || name == "illumos" ? "sunos"
                    : name == "macos"                      ? "darwin"
                                                           : name);
  }
  if (!systems.contains("linux")) return fmt::format("{}", fmt::join(systems, " "));
  for (const char* const older : {"linux-6.12", "linux-6.1"}) {
    if (named.size() == 1 &&
        (holds_on_model(source, *find_profile(older)) || !holds_on_model(source, *named[0]))) {
      systems.emplace(older);
    }
  }
  if (systems.contains("linux-6.12") && systems.contains("linux-6.1")) return std::nullopt;
  return fmt::format("{} *", fmt::join(systems, " "));
}

class ProgramWriter {
 public:
  ProgramWriter(const Scenario& scenario, const Rehearsal& model)
      : scenario_(scenario), model_(model) {}

  std::string write(const CProgram& program, bool on_any_system) {
    survey();
    Lines script;
    write_block(scenario_.statements, "  ", script);
    // A handler may install another.
    for (size_t i = 0; i < handlers_.size(); ++i) write_body(handlers_[i]);
    refuse_what_cannot_run();
    choose_parts(on_any_system);

    Lines lines = {c_comment(fmt::format("{} From {}", kExportMark, source_.name()))};
    for (size_t line = 1; line < first_line_; ++line) {
      if (!text_of(line).empty()) lines.push_back(c_comment(text_of(line)));
    }
    lines.push_back(fmt::format("\n#define TS_NAME \"{}\"\n#define TS_CLAUSES \"{}\"", program.name,
                                program.clauses));
    lines.emplace_back("#include \"timersim.h\"\n");
    const bool may_skip = write_skips(lines);
    for (const std::string& header : needs_.headers) lines.push_back("#include <" + header + ">");
    for (const auto& [part, value] : needs_.parts)
      lines.push_back(fmt::format("#define {} {}", part, value));
    lines.emplace_back("#define TS_SUPPORTED\n#include \"timersim.h\"\n");
    Lines names;
    for (size_t i = 0; i < scenario_.names.size(); ++i) names.push_back(values_.name(NameId(i)));
    lines.push_back(fmt::format("enum {{ {} }};\n", fmt::join(names, ", ")));
    for (const Handler handler : handlers_) {
      lines.push_back(fmt::format("static void {}(ts_line *c);\n", body_name(handler)));
    }
    for (const auto& [name, text] : functions_) lines.push_back(text);
    lines.insert(lines.end(), bodies_.begin(), bodies_.end());
    lines.push_back(
        fmt::format("static void script(ts_line *c) {{\n{}\n}}", fmt::join(script, "\n")));
    if (may_skip) lines.emplace_back("#endif");
    return fmt::format("{}\n", fmt::join(lines, "\n"));
  }

 private:
  // ---- The text ----

  size_t line_of(Span span) const { return source_.position_of(span).line; }
  std::string_view text_of(size_t line) const {
    const std::string_view text = source_.text(source_.lines()[line - 1]);
    return text.substr(std::min(text.find_first_not_of(" \t"), text.size()));
  }

  // The line, after the comments that stand above it.
  void quote(size_t line, const std::string& indent, Lines& out) const {
    size_t first = line;
    while (first > first_line_ && (text_of(first - 1).empty() || text_of(first - 1)[0] == '#')) {
      --first;
    }
    for (; first < line; ++first) {
      out.push_back(text_of(first).empty() ? "" : indent + c_comment(text_of(first)));
    }
    out.push_back(indent + c_comment(fmt::format("{}: {}", line, text_of(line))));
  }

  // What must be known before the first line is written.
  void survey() {
    first_line_ = line_of(scenario_.statements.front().span);
    const auto note = [&](const Call& call) {
      if (call.spec->id == CallId::siglongjmp) needs_.use("JUMPS");
    };
    for (const std::vector<Call>& body : scenario_.handlers) {
      std::ranges::for_each(body, note);
      if (!body.empty()) first_line_ = std::min(first_line_, line_of(body.front().span) - 1);
    }
    for_each_statement(scenario_.statements, [&](const Statement& statement) {
      if (const auto* call = std::get_if<Call>(&statement.action)) note(*call);
      const auto* const expect = std::get_if<Expect>(&statement.action);
      if (expect == nullptr || expect->kind != Expect::Kind::callback) return;
      for (const FieldPattern& one : expect->fields.fields) {
        callbacks_need_timer_ |= one.field == Field::timer || one.field == Field::overrun;
      }
    });
  }

  // ---- The script ----

  void write_block(const std::vector<Statement>& block, const std::string& indent, Lines& out) {
    for (const Statement& statement : block) {
      quote(line_of(statement.span), indent, out);
      Lines lines;
      std::visit([&](const auto& action) { write_line(statement, action, lines); },
                 statement.action);
      for (const std::string& line : lines) out.push_back(line.empty() ? line : indent + line);
    }
  }

  static void write_if(const std::string& condition, const Lines& body, Lines& out) {
    if (body.empty()) return out.push_back(condition + ";");
    out.push_back("if (" + condition + ") {");
    for (const std::string& line : body) out.push_back("  " + line);
    out.emplace_back("}");
  }

  // Any other statement acts on the model itself.
  static void write_line(const Statement& statement, const auto& /*action*/, Lines& /*out*/) {
    throw Mistake{statement.span, std::holds_alternative<Suspend>(statement.action)
                                      ? "an exported program never suspends the machine"
                                      : "only the model can do this"};
  }

  void write_line(const Statement& statement, const Wait& wait, Lines& out) const {
    out.push_back(fmt::format("ts_wait{}(c, {}, {});", wait.until ? "_until" : "",
                              line_of(statement.span), c_duration(wait.duration.ns())));
  }

  void write_line(const Statement& statement, const Repeat& repeat, Lines& out) {
    out.push_back(fmt::format("for (long long i{0} = 0; i{0} < ts_rounds(c, {1}); ++i{0}) {{",
                              line_of(statement.span), repeat.count));
    write_block(repeat.body, "  ", out);
    out.emplace_back("}");
  }

  void write_line(const Statement& statement, const Call& call, Lines& out) {
    write_if(fmt::format("ts_call(c, {}, {}, {}, {})", line_of(statement.span),
                         values_.name(statement.thread.value_or(NameId::main)), flags_of(call),
                         values_.choice(statement.time, Type::duration)),
             write_call(call, context(/*scripted=*/true)), out);
  }

  void write_line(const Statement& statement, const Expect& expect, Lines& out) {
    const bool is_callback = expect.kind == Expect::Kind::callback;
    const bool is_death = expect.kind == Expect::Kind::killed;
    if (is_death) needs_.use("PROCESSES");
    Lines checks;
    for (const FieldPattern& field : expect.fields.fields) {
      checks.push_back(write_signal_check(field, is_callback, values_, needs_));
    }
    const std::string signals = values_.choice(expect.signal, Type::signal);
    write_if(fmt::format("ts_expect(c, {}, {}, {}, {}, {})", line_of(statement.span),
                         statement.thread ? values_.name(*statement.thread) : "TS_ANY_THREAD",
                         is_callback ? "TS_CALLBACK"
                         : is_death  ? "TS_KILLED"
                                     : "TS_SIGNAL",
                         signals, values_.choice(statement.time, Type::duration)),
             checks, out);
  }

  std::string flags_of(const Call& call) {
    Lines flags;
    if (call.spec->kind == CallKind::waits || model_.slow_calls.contains(call.span.begin)) {
      flags.emplace_back("TS_BLOCKS");
      if (!expects_a_return(call) && !allows_never(call)) flags.emplace_back("TS_MAY_END");
    }
    if (allows_never(call)) flags.emplace_back("TS_NEVER");
    if (allows_never(call) && !needs_.uses("JUMPS")) needs_.use("PROCESSES");
    if (has_bad_pointer(call)) flags.emplace_back("TS_BAD_POINTER");
    return flags.empty() ? "0" : fmt::format("{}", fmt::join(flags, " | "));
  }

  // ---- Handlers ----

  CallWriting context(bool scripted) {
    return {scenario_, needs_, scripted, [this](Handler handler) { return on_signal(handler); },
            [this](Handler handler, const Call& call) { return on_expiry(handler, call); }};
  }

  static std::string body_name(Handler handler) {
    return fmt::format("handler_{}", static_cast<size_t>(handler) - static_cast<size_t>(kCatch));
  }

  std::string call_body(Handler handler) {
    if (handler == kCatch) return "";
    if (std::ranges::count(handlers_, handler) == 0) handlers_.push_back(handler);
    return fmt::format("  {}(&c);\n", body_name(handler));
  }

  std::string on_signal(Handler handler) {
    if (handler == kCatch) return "ts_catch";
    std::string name = "enter_" + body_name(handler);
    functions_[name] = fmt::format(
        "TS_HANDLER static void {}(int signo, siginfo_t *info, void *context) {{\n  ts_line c;\n"
        "  (void)context;\n  ts_enter(&c, signo, info);\n{}  ts_leave(&c);\n}}\n",
        name, call_body(handler));
    return name;
  }

  std::string on_expiry(Handler handler, const Call& creation) {
    if (callbacks_need_timer_ && !creation.binds && !creation.result.is_written()) {
      throw Mistake{creation.span, "a callback can tell its timer only if the timer has a name"};
    }
    std::string name = fmt::format("callback_of_line_{}", line_of(creation.span));
    functions_[name] = fmt::format(
        "static void {}(union sigval value) {{\n  ts_line c;\n  ts_callback(&c, value, "
        "{});\n{}}}\n",
        name, callbacks_need_timer_ && creation.binds ? values_.name(*creation.binds) : "-1",
        call_body(handler));
    return name;
  }

  void write_body(Handler handler) {
    Lines lines;
    for (const Call& call : *scenario_.body_of(handler)) {
      quote(line_of(call.span), "", lines);
      write_if(fmt::format("ts_inner_call(c, {}, {})", line_of(call.span), flags_of(call)),
               write_call(call, context(/*scripted=*/false)), lines);
    }
    if (lines.empty()) lines.emplace_back("(void)c;");
    bodies_.push_back(fmt::format("static void {}(ts_line *c) {{\n  {}\n}}\n", body_name(handler),
                                  fmt::join(lines, "\n  ")));
  }

  // ---- What the program needs ----

  void refuse_what_cannot_run() const {
    const auto refuse = [&](const std::string& why) {
      throw Mistake{scenario_.statements.front().span, why};
    };
    if (!scenario_.choices.empty() || !scenario_.rules_set.empty()) {
      refuse("only the model can follow its 'choice' and 'rule' settings");
    }
    if (scenario_.config.cpus != 0) refuse("it sets cpus, and a real scheduler is not round robin");
    if (!model_.finished) refuse("it has too many events to run in real time");
    if (model_.reads_zero_slack) refuse("it reads a timer slack of 0, which cannot be set");
    constexpr int64_t kMostThreads = 1000;
    if (model_.threads > kMostThreads) refuse("it makes more than 1000 threads and processes");
    if (model_.length > 3600_s) refuse("it would take " + format_duration(model_.length));
    if (model_.cpu_time > 5_s) refuse("it would compute for " + format_duration(model_.cpu_time));
  }

  bool depends_on_tick() const {
    if (is_for_every_system_) return false;
    const Profile* const usual = find_profile(profile_.name);
    if (usual != nullptr && usual->tick_length() != profile_.tick_length()) return true;
    return holds_on_model(source_, profile_) &&
           std::ranges::any_of(std::array{100, 1000}, [&](int hz) {
             Profile other = profile_;
             other.hz.value = hz;
             return !holds_on_model(source_, other);
           });
  }

  // A lone thread is watched by a timer whose signal the scenario never names.
  void choose_watchdog() {
    for (const char* const name : {"SIGALRM", "SIGUSR2", "SIGUSR1", "SIGTERM", "SIGQUIT"}) {
      const std::optional<Signal> spare = profile_.signals().find(name);
      if (!spare || needs_.signals.contains(*spare)) continue;
      needs_.parts["TS_WATCHDOG"] = name;
      if (*spare == profile_.signals().alarm) needs_.use("WATCHDOG_IS_ALARM");
      return;
    }
    needs_.use("PROCESSES");
  }

  void choose_parts(bool on_any_system) {
    auto& parts = needs_.parts;
    if (!scenario_.tallied.empty()) parts["TS_TALLIED"] = values_.signal_list(scenario_.tallied);
    if (const SignalSet unseen = scenario_.tallied - scenario_.expected; !unseen.empty()) {
      parts["TS_ONLY_COUNTED"] = values_.signal_list(unseen);
    }
    if (!scenario_.config.slack.is_zero()) {
      needs_.on_linux("timer slack");
      needs_.use("SLACK");
      parts["TS_FIRST_SLACK"] = "(" + c_duration(scenario_.config.slack.ns()) + ")";
    }
    const bool has_plain_readings = parts.erase("TS_PLAIN_READINGS") > 0;
    if (model_.kills_a_process || model_.ends_in_a_call || needs_.uses("SLACK") ||
        needs_.uses("UNPRIVILEGED") ||
        (needs_.uses("CPU") && (needs_.uses("THREADS") || has_plain_readings))) {
      needs_.use("PROCESSES");
    }
    if (!needs_.uses("PROCESSES") && !needs_.uses("DIRECTED")) choose_watchdog();
    if (needs_.uses("THREADS")) needs_.posix_option("_POSIX_THREADS");
    if (needs_.uses("TIMERS")) needs_.posix_option("_POSIX_TIMERS");
    if (needs_.sets_clock) needs_.use("SETS_CLOCK");
    if (scenario_.config.root) needs_.use("ROOT");
    if (!profile_.highres && profile_.name.starts_with("linux")) needs_.use("LOW_RESOLUTION");
    if (depends_on_tick()) parts["TS_TICK"] = "(" + c_duration(profile_.tick_length().ns()) + ")";
    if (needs_.uses("CPU") || needs_.uses("TICK") || needs_.uses("LOW_RESOLUTION")) {
      needs_.use("ON_TICK");
    }
    const bool runs_anywhere = on_any_system || is_for_every_system_;
    if (const auto systems = runs_anywhere ? std::nullopt : systems_for(source_)) {
      parts["TS_SYSTEMS"] = '"' + plain_text(*systems) + '"';
    }
    // A longer delay can change a count of expiries, whatever the tolerance.
    const Duration finest =
        std::min(model_.shortest_interval,
                 model_.cpu_time.is_zero() ? Duration::max() : profile_.tick_length());
    const int64_t margin = is_for_every_system_ ? kSuiteLateness.ns() / 2 : finest.ns() / 4;
    if (margin < (250_ms).ns()) parts["TS_MARGIN"] = "(" + c_duration(margin) + ")";
    if (model_.cpus > 1) parts["TS_CPUS"] = std::to_string(model_.cpus);
    parts["TS_LENGTH"] = "(" + c_duration(model_.length.ns()) + ")";
    // With room for a system that does more than the model.
    parts["TS_NAMES"] = std::to_string(scenario_.names.size());
    parts["TS_SLOTS"] = std::to_string(model_.threads + (model_.threads > 1 ? 4 : 0));
    parts["TS_EVENTS"] = std::to_string(2 * model_.events + 64);
    if (!needs_.uses("PROCESSES")) parts["TS_OBJECTS"] = std::to_string(2 * model_.objects + 8);
  }

  // Says whether it opened an #if.
  bool write_skips(Lines& out) const {
    const size_t before = out.size();
    const auto skip = [&](const std::string& condition, std::string_view verdict,
                          const std::string& why) {
      out.push_back(fmt::format("#{} {}\nTS_SKIP(\"{}\", \"{}\")",
                                out.size() == before ? "if" : "elif", condition, verdict, why));
    };
    if (needs_.sets_clock) {
      skip("!defined TS_MAY_SET_CLOCK", "not-run",
           "it sets a clock (build with -DTS_MAY_SET_CLOCK to allow that)");
    }
    for (const auto& [condition, why] : needs_.skips) skip(condition, "unsupported", why);
    if (out.size() > before) out.emplace_back("#else");
    return out.size() > before;
  }

  const Scenario& scenario_;
  const Rehearsal& model_;
  const Source& source_ = *scenario_.source;
  const Profile& profile_ = scenario_.config.profile;
  const bool is_for_every_system_ = is_for_every_system(source_);
  Needs needs_;
  CValues values_{scenario_, needs_};
  size_t first_line_ = 1;  // Those above it are the file's heading.
  bool callbacks_need_timer_ = false;
  std::vector<Handler> handlers_;                 // Those that are used.
  std::map<std::string, std::string> functions_;  // That the C library calls, by name.
  Lines bodies_;
};

}  // namespace

CProgram export_scenario(const Scenario& scenario, const std::string& name, bool on_any_system) {
  Lines clauses;
  for (const Clause clause : scenario.clauses) clauses.emplace_back(clause->id);
  const Rehearsal model = rehearse(scenario);
  CProgram program{name, fmt::format("{}", fmt::join(clauses, " ")), "",
                   model.length / 1_s * 5 / 4 + 8};
  try {
    program.text = ProgramWriter(scenario, model).write(program, on_any_system);
  } catch (Mistake& reason) {
    program.text = tl::unexpected(std::move(reason));
  }
  return program;
}

}  // namespace timersim
