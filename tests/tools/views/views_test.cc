// The formats of `trace`. page_test.js tries the page in a browser.
#include <gtest/gtest.h>

#include <boost/json/parse.hpp>
#include <filesystem>
#include <fstream>
#include <set>
#include <sstream>

#include "tools/language/encoding.h"
#include "tools/language/parser.h"
#include "tools/machines/model/simulator.h"
#include "tools/views/chart/symbols.h"
#include "tools/views/story/story.h"
#include "tools/views/trace_view.h"

namespace timersim {
namespace {

namespace json = boost::json;

#define EXPECT_HAS(text, part) EXPECT_NE((text).find(part), std::string::npos) << (text)
#define EXPECT_LACKS(text, part) EXPECT_EQ((text).find(part), std::string::npos) << (text)

std::string read_file(const std::string& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path).rdbuf();
  return bytes.str();
}

std::vector<std::string> lines_of(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream in(text);
  for (std::string line; std::getline(in, line);) lines.push_back(line);
  return lines;
}

std::string trace(const Scenario& scenario, const TraceOptions& options, bool simulated = true) {
  std::ostringstream out;
  TraceView view(scenario, options, out, simulated);
  simulate(scenario, view, simulated ? &view : nullptr);
  return out.str();
}

std::string trace(const std::string& text, const TraceOptions& options,
                  const std::string& name = "test.tsim", bool simulated = true) {
  const Source source(name, text);
  return trace(parse(source, *profiles_of(source).front()).value(), options, simulated);
}

std::string explain(const std::string& text) { return trace(text, {.explain = true}); }

json::value data_of(const std::string& page) {
  const size_t start = page.find("{\"title\"");
  return json::parse(page.substr(start, page.find("</script>") - start));
}

template <typename Visit>
void for_each_library_run(Visit visit) {
  int runs = 0;
  for (const auto& file : std::filesystem::recursive_directory_iterator("scenarios")) {
    if (file.path().extension() != ".tsim") continue;
    const Source source(file.path(), read_file(file.path()));
    for (const Profile* profile : profiles_of(source)) {
      SCOPED_TRACE(source.name() + " on " + std::string(profile->name));
      visit(parse(source, *profile).value());
      ++runs;
    }
  }
  EXPECT_GE(runs, 700);
}

TEST(Ending, TellsOfTimersThatAreStillArmed) {
  EXPECT_HAS(explain("alarm(5)\nwait 2s"),
             "The run ends with ITIMER_REAL still armed: it is due in 3s.");
  EXPECT_HAS(trace("fork() = kid\nkid: setitimer(ITIMER_REAL, {value=2s, interval=1s})", {}),
             "ITIMER_REAL of kid still armed: it is due in 2s, and then every 1s");
  EXPECT_HAS(trace("alarm(5)", {"json"}), R"("kind":"unfinished")");
  EXPECT_LACKS(explain("alarm(5)\nalarm(0)"), "The run ends");
  EXPECT_LACKS(explain("tally SIGALRM\nsigaction(SIGALRM, catch)\nalarm(1)\nwait 2s"),
               "The run ends");
}

TEST(Ending, SaysThatACallNeverReturnsOnlyIfNothingCanWakeIt) {
  EXPECT_HAS(explain("pause() = never"), "main still in pause, which never returns");
  EXPECT_HAS(explain("sigaction(SIGALRM, SIG_IGN)\nalarm(1)\npause() = never"), "never returns");
  const std::string woken = explain("sigaction(SIGALRM, catch)\nalarm(1)\npause() = never");
  EXPECT_HAS(woken, "main still in pause.");
  EXPECT_LACKS(woken, "expires");                    // That is after the end.
  EXPECT_LACKS(explain("pause()"), "The run ends");  // It has been told that the script is stuck.
}

constexpr const char* kBlockedTimer =
    "sigaction(SIGRTMIN, catch)\n"
    "sigprocmask(SIG_BLOCK, [SIGRTMIN])\n"
    "timer_create(CLOCK_MONOTONIC, {signo=SIGRTMIN}) = t\n"
    "timer_settime(t, 0, {value=100ms, interval=100ms})\n";
constexpr const char* kUnblock = "sigprocmask(SIG_UNBLOCK, [SIGRTMIN])\n";

std::string blocked_for(const std::string& time) {
  return kBlockedTimer + ("wait " + time + "\n") + kUnblock;
}

std::string ticking_for(const std::string& time) {
  return "tally SIGALRM\nsigaction(SIGALRM, catch)\nualarm(1ms, 1ms)\nwait " + time + "\n";
}

// ---- The library ----

TEST(Library, EveryRunCanBeShownInEveryFormat) {
  for_each_library_run([](const Scenario& scenario) {
    for (const std::string& line : lines_of(trace(scenario, {"timeline", false, {}, 60}))) {
      EXPECT_LE(character_count(line), 60) << line;
    }
    const std::string story = trace(scenario, {.explain = true});
    EXPECT_HAS(story, " calls ");
    const std::string svg = trace(scenario, {"svg"});
    EXPECT_TRUE(svg.ends_with("</svg>\n"));
    EXPECT_HAS(svg, ">main</text>");

    const json::value perfetto = json::parse(trace(scenario, {"perfetto"}));
    std::map<int64_t, double> ends;  // Slices on one track must not overlap.
    for (const json::value& event : perfetto.at("traceEvents").as_array()) {
      if (event.at("ph") != "X") continue;
      double& end = ends[event.at("tid").as_int64()];
      EXPECT_GE(event.at("ts").as_double(), end * (1 - 1e-12));
      end = event.at("ts").as_double() + event.at("dur").as_double();
    }

    const json::value page = data_of(trace(scenario, {"html"}));
    int64_t time = 0;
    for (const json::value& step : page.at("steps").as_array()) {
      EXPECT_LE(std::exchange(time, step.at(0).as_int64()), step.at(0).as_int64());
      EXPECT_FALSE(page.at("texts").at(step.at(5).as_int64()).as_string().empty());
    }
    EXPECT_LE(time, page.at("length").as_int64());
  });
}

// Compares what the stream has told with the kernel's own snapshot, at each line.
class Auditor : public TraceView {
 public:
  Auditor(const Scenario& scenario, Story*& story)
      : TraceView(scenario,
                  [&](const TraceSubject& subject) {
                    auto writer = std::make_unique<Story>(subject);
                    story = writer.get();
                    return writer;
                  }),
        story_(*story),
        machine(make_simulator(scenario, this)) {}

  void on_reached(const Statement& statement) override {
    TraceView::on_reached(statement);
    const Snapshot truth = *machine->snapshot();
    std::set<std::string> wanted;
    for (const ProcessSnapshot& process : truth.processes) {
      if (process.state > ProcessState::stopped) continue;
      const int id = number_of(process.id);
      wanted.insert(line("caught", id, process.caught));
      process.pending.for_each([&](Signal s) { wanted.insert(line("shared", id, {s})); });
      for (const ThreadState& thread : process.threads) {
        wanted.insert(line("mask", id, thread.blocked));
        thread.pending.for_each([&](Signal s) { wanted.insert(line("own", id, {s})); });
      }
      for (const TimerState& timer : process.timers) {
        if (timer.signal == 0 && timer.timer.kind == TimerRef::Kind::posix) continue;
        if (timer.phase == TimerState::Phase::disarmed) continue;
        const bool is_armed = timer.phase == TimerState::Phase::armed;
        wanted.insert(
            line(timer.timer, is_armed, timer.on_cpu_clock, truth.time + timer.setting.value));
      }
    }
    EXPECT_EQ(told(), wanted) << "before offset " << statement.span.begin;
  }

 private:
  std::set<std::string> told() const {
    std::set<std::string> lines;
    const KernelHistory& kernel = story_.kernel();
    for (const ThreadHistory& thread : kernel.threads()) {
      if (thread.has_ended()) continue;
      const int id = number_of(thread.process->id);
      lines.insert(line("mask", id, thread.blocked.latest()));
      lines.insert(line("caught", id, thread.process->state.latest().caught));
    }
    for (const QueueHistory& queue : kernel.queues()) {
      if (queue.state.latest().count == 0) continue;
      lines.insert(line(queue.thread != nullptr ? "own" : "shared", number_of(queue.process->id),
                        {queue.signal}));
    }
    for (const TimerHistory& timer : kernel.timers()) {
      const TimerHistory::State& state = timer.state.latest();
      const bool is_armed = state.phase == TimerHistory::Phase::armed;
      if (timer.is_silent() || (!is_armed && state.phase != TimerHistory::Phase::resting)) continue;
      lines.insert(line(timer.ref, is_armed, state.clock == TimeBase::cpu, state.due));
    }
    return lines;
  }

  static std::string line(const std::string& what, int process, SignalSet signals) {
    std::string text = what + " " + std::to_string(process);
    signals.for_each([&](Signal signal) { text += " " + std::to_string(signal); });
    return text;
  }
  static std::string line(const TimerRef& timer, bool is_armed, bool on_cpu, Instant due) {
    // A deadline beyond the end of time saturates, at a point that depends on the clock.
    const int64_t deadline = std::min(due.since_zero(), 7'000'000'000_s).ns();
    return line("timer", timer.process, {timer.id + 1}) + (!is_armed ? " rests"
                                                           : on_cpu
                                                               ? " counts"
                                                               : " at " + std::to_string(deadline));
  }

  const Story& story_;

 public:
  const std::unique_ptr<Machine> machine;
};

TEST(Library, TheStreamTellsTheKernelsTrueState) {
  for_each_library_run([](const Scenario& scenario) {
    Story* story = nullptr;
    Auditor auditor(scenario, story);
    check(scenario, *auditor.machine, auditor);
    for (const Step& step : story->steps()) {
      if (step.cause != Step::Cause::pending) continue;
      EXPECT_LE(step.since, step.moment.time) << "a signal is pending before it is sent";
    }
  });
}

// ---- Explanations ----

TEST(Explain, PutsEachSkippedExpiryAtItsOwnTime) {
  const std::string text =
      explain(std::string(kBlockedTimer) + "@250ms alarm(0)\nwait 100ms\n" + kUnblock);
  const size_t first = text.find(
      "Timer t expires at 200ms, but its signal from 100ms is still pending, so this is overrun 1. "
      "[timer.overrun]");
  EXPECT_LT(first, text.find("calls alarm(0)"));
  EXPECT_LT(text.find("calls alarm(0)"), text.find("at 300ms, but its signal from 100ms"));
  EXPECT_HAS(text, "pending since 100ms; its overrun is 2, so it stands for 3 expiries.");
  EXPECT_HAS(text, "An expiry while the timer's signal is pending queues nothing");
}

TEST(Explain, TellsBillionsOfOverrunsInAFewLines) {
  const std::string text = explain(blocked_for("1000000000s"));
  EXPECT_HAS(text, "9999999996 more times, every 100ms from 400ms to 999999999.9s");
  EXPECT_HAS(text, "so these are overruns 3 to 9999999998.");
  EXPECT_HAS(text, "its overrun is 2147483647, the most that this system counts.");
  EXPECT_LT(lines_of(text).size(), 30);
}

TEST(Explain, TellsExpiriesThatTheKernelNeverWorksOut) {
  EXPECT_HAS(explain(std::string(kBlockedTimer) + "wait 250ms\n"),
             "at 200ms, but its signal from 100ms is still pending, so this is overrun 1, which "
             "nothing collects.");
  EXPECT_HAS(explain("timer_create(CLOCK_MONOTONIC, {notify=SIGEV_NONE}) = t\n"
                     "timer_settime(t, 0, {value=1s, interval=2s})\nwait 4s\n"),
             "Timer t expires at 3s, and notifies no one.");
}

TEST(Explain, GivesTheReasonThatHeldAtTheTime) {
  const std::string text = explain(std::string(kBlockedTimer) +
                                   "@250ms sigaction(SIGRTMIN, SIG_IGN)\n"
                                   "@350ms sigaction(SIGRTMIN, catch)\nwait 100ms\n" +
                                   kUnblock);
  EXPECT_HAS(text, "at 200ms, but its signal from 100ms is still pending, so this is overrun 1.");
  EXPECT_HAS(text, "at 300ms, but its last signal was thrown away, so this is overrun 2.");
  EXPECT_HAS(text, "at 400ms, but its signal from 350ms is still pending, so this is overrun 3.");
}

TEST(Explain, SaysWhyASignalIsLostOrLate) {
  EXPECT_HAS(explain("sigprocmask(SIG_BLOCK, [SIGALRM])\nalarm(1)\n@2s alarm(1)\nwait 2s\n"),
             "SIGALRM from ITIMER_REAL is lost: the SIGALRM from 1s is still pending");
  EXPECT_HAS(explain("hz 100\nhighres off\nualarm(15ms, 0)\nwait 1s\n"),
             "was due at 15ms, but timers are checked only at ticks, so it expires at 20ms. "
             "[timer.next-tick]");
}

TEST(Explain, FoldsALongRepeatAndLosesCountOfNothing) {
  const std::string text = explain(ticking_for("1s"));
  EXPECT_HAS(text, "The last 5 steps repeat 997 more times, every 1ms, up to 999ms.");
  EXPECT_HAS(text, "ITIMER_REAL expires at 1s.");
  EXPECT_LT(lines_of(text).size(), 40);
  EXPECT_LACKS(explain(ticking_for("4ms")), "repeat");
}

TEST(Explain, NeverFoldsAwayTheStepThatDiffers) {
  EXPECT_HAS(explain(ticking_for("500ms") + "getitimer(ITIMER_PROF)\nwait 500ms\n"),
             "500ms     5  main calls getitimer(ITIMER_PROF)");
}

TEST(Explain, AddsItsSentencesToJson) {
  const std::string text = trace(blocked_for("250ms"), {"json", true});
  EXPECT_NO_THROW(json::parse(text));
  EXPECT_HAS(text, R"("explanation":"Timer t expires at 200ms, but its signal from 100ms)");
  EXPECT_LACKS(trace(blocked_for("250ms"), {"json"}), "explanation");
}

// A monotonic timer, a boot-time one and a sleep, with a suspend in their midst.
constexpr const char* kSuspended =
    "hz 10\nsigprocmask(SIG_BLOCK, [SIGALRM, SIGRTMIN])\n"
    "timer_create(CLOCK_BOOTTIME, {signo=SIGRTMIN}) = t\ntimer_settime(t, 0, {value=400ms})\n"
    "ualarm(400ms, 0)\nwait 250ms\nsuspend 500ms\nwait 250ms\n";

TEST(Explain, ASuspendSlidesMonotonicDeadlinesAndNoOthers) {
  const std::string text = explain(kSuspended);
  EXPECT_HAS(text,
             "Timer t was due at 400ms, while the machine was suspended, so it expires at 750ms.");
  EXPECT_HAS(text, "ITIMER_REAL expires at 900ms. ");
}

TEST(Explain, NamesTheCause) {
  const std::string threads = "tally SIGUSR1\nsigaction(SIGUSR1, catch)\npthread_create() = w\n";
  const std::pair<std::string, std::string> cases[] = {
      {"prctl(PR_SET_TIMERSLACK, 2ms)\nnanosleep(1s)",
       "nanosleep is given 2ms more than it asked for, because the thread's timer slack is 2ms."},
      {"prctl(PR_SET_TIMERSLACK, 50us)\npoll([], 10s)",
       "poll is given 10ms more than it asked for, because its slack grows"},
      {"poll([], 1s)", "main's poll has waited for its whole time-out."},
      {"timer_create(CLOCK_MONOTONIC_RAW)",
       "cannot use CLOCK_MONOTONIC_RAW, because it can only be read. [clock.read-only]"},
      {"profile linux-6.12\ntimer_create(CLOCK_BOOTTIME_ALARM)",
       "because only root may wait on it."},
      {threads + "kill(main, SIGUSR1)",
       "main is the thread chosen to take it, because a process's signal is offered to its first "
       "thread."},
      {threads + "sigprocmask(SIG_BLOCK, [SIGUSR1])\nkill(main, SIGUSR1)",
       "w is told to take it, as the only thread that does not block it."},
      {"sigprocmask(SIG_BLOCK, [SIGALRM])\nsignalfd(-1, [SIGALRM], 0) = f\nalarm(1)\nread(f)",
       "main reads a signalfd, which takes SIGALRM from ITIMER_REAL, and no handler runs."},
      {"handler h {\nsiglongjmp(1)\n}\nsigaction(SIGALRM, h)\nalarm(1)\npause()",
       "jumps out of its SIGALRM handler, which never returns, and neither does the interrupted "
       "pause."},
      {"setrlimit(RLIMIT_CPU, {cur=1, max=2})\ncompute(3s)",
       "to have used 1s of CPU time, its soft limit, so it is sent SIGXCPU."},
      {"user root\ntimer_create(CLOCK_TAI) = t\ntimer_settime(t, TIMER_ABSTIME, "
       "{value=now+40s})\nadjtimex({tai=37})\nwait 5s",
       "Timer t expires at 3s. "},
  };
  for (const auto& [scenario, sentence] : cases) EXPECT_HAS(explain(scenario + "\n"), sentence);
}

TEST(Explain, IsTrueOfOtherSystems) {
  const std::string blocked = "sigprocmask(SIG_BLOCK, [SIGUSR1, SIGALRM])\n";
  const std::string timer =
      "timer_create(CLOCK_REALTIME, {signo=SIGUSR1}) = t\ntimer_settime(t, 0, {value=1s})\n";
  const std::pair<std::string, std::string> cases[] = {
      {"profile freebsd\n" + blocked + "raise(SIGUSR1)\nraise(SIGUSR1)",
       "pending, behind 1 like it"},
      {"profile freebsd\n" + blocked + "sigaction(SIGUSR1, SIG_IGN)\nraise(SIGUSR1)",
       "blocking it does not save it.\n"},
      {"profile freebsd\nuser root\n" + blocked + timer +
           "clock_settime(CLOCK_REALTIME, now-2s)\nwait 5s",
       "has been set back, and waits again: it is due in 2s, at 3s."},
      {"profile solaris\nuser root\nclock_settime(CLOCK_REALTIME, now+2s)",
       "but fire when they were going to.\n"},
      {"profile solaris\n" + blocked + "alarm(1)\nwait 2s", "The alarm expires at 1s."},
      {"profile solaris\n" + blocked + "raise(SIGUSR1)\nraise(SIGUSR1)",
       "queues only the signals of POSIX timers and sigqueue"},
      {"profile linux-2.6.21\n" + blocked + timer + "@2s timer_delete(t)", "but loses its details"},
      {"profile linux-2.6.21\n" + blocked + timer + "@2s timer_delete(t)\nsigwaitinfo([SIGUSR1])",
       "main accepts SIGUSR1, pending since 1.0"},
  };
  for (const auto& [scenario, sentence] : cases) EXPECT_HAS(explain(scenario + "\n"), sentence);
}

// ---- Charts ----

TEST(Chart, ASuspendIsAGapForAllThatStandsStill) {
  const auto rows = lines_of(trace(kSuspended, {"timeline", false, {}, 56}));
  EXPECT_EQ(rows.at(4), "ticks of 100ms '   '   ' *zzzzzzzzzzzzzzzzzzzz '   '   '");
  EXPECT_EQ(rows.at(5), "timer t        [─────────────────────────────●");
  EXPECT_EQ(rows.at(6), "ITIMER_REAL    [──────────                   ──────●");

  // Ten ticks' time has passed, and the machine has been awake for five.
  const json::array steps =
      data_of(trace(kSuspended + std::string("alarm(0)\n"), {"html"})).at("steps").as_array();
  EXPECT_EQ(steps.front().at(2).as_int64(), 0);
  EXPECT_EQ(steps.back().at(2).as_int64(), 5);
}

TEST(Chart, APictureHasTheWidthThatWasAskedFor) {
  const auto picture = [](size_t width) {
    return trace(kSuspended, {.format = "svg", .width = width});
  };
  EXPECT_HAS(picture(0), R"(role="img" width="960")");
  EXPECT_HAS(picture(1400), R"(role="img" width="1400")");
  EXPECT_HAS(picture(320), R"(role="img" width="320")");
  EXPECT_HAS(picture(100), R"(role="img" width="800")");  // Columns.
}

TEST(Chart, NoTwoThingsLookAlikeWithoutColour) {
  std::set<std::string_view> characters;
  std::set<std::string_view> styles;
  for (const Symbol& symbol : kSymbols) {
    EXPECT_TRUE(characters.insert(symbol.character).second) << symbol.name;
    EXPECT_TRUE(symbol.shape.empty() || styles.insert(symbol.shape).second) << symbol.name;
  }
}

TEST(Chart, TheTimelineHasALaneForEachTimerSignalAndThread) {
  const auto rows = lines_of(
      trace("hz 20\n" + blocked_for("350ms") + "wait 50ms\n", {"timeline", false, {}, 47}));
  EXPECT_EQ(rows.at(4), "ticks of 50ms '   '   '   '   '   '   '   '   '");
  EXPECT_EQ(rows.at(5), "timer t       [───────●┄┄┄┄┄┄┄○┄┄┄┄┄┄┄○┄┄┄────●");
  EXPECT_EQ(rows.at(6), "SIGRTMIN      ░░░░░░░░↑▓▓▓▓▓▓▓▓▓▓▓▓▓▓▓▓▓▓▓▼   ▼");
  EXPECT_EQ(rows.at(7), "main          |···························▼···▼");
}

TEST(Chart, APictureDoesNotGrowWithTheRun) {
  EXPECT_LT(trace(ticking_for("5s"), {"svg"}).size(), 50'000);
  EXPECT_LT(trace(blocked_for("1000000000s"), {"svg"}).size(), 50'000);
  EXPECT_LT(trace(blocked_for("1000000000s"), {"perfetto"}).size(), 50'000);
}

TEST(Chart, ALoopUsesOneLaneAgain) {
  const std::string text = trace(
      "repeat 50 {\n  timer_create(CLOCK_MONOTONIC) = t\n  timer_settime(t, 0, {value=1s})\n"
      "  wait 1ms\n  timer_delete(t)\n}\n",
      {"timeline"});
  EXPECT_EQ(text.find("timer t"), text.rfind("timer t")) << text;
  EXPECT_HAS(text, "timer t");
}

TEST(Chart, PerfettoHasTheTimesInMicroseconds) {
  const std::string text = trace(blocked_for("250ms"), {"perfetto"});
  EXPECT_HAS(text, R"("name":"pending","ts":100000.000,"dur":150000.000)");
  EXPECT_HAS(text, R"("name":"overrun","ts":200000.000)");
}

TEST(Chart, ThePictureInTheDocsIsCurrent) {
  const std::string name = "docs/two_timers.tsim";
  EXPECT_TRUE(trace(read_file(name), {"svg"}, name) == read_file("docs/two_timers.svg"))
      << "run: tools/run trace --format svg docs/two_timers.tsim > docs/two_timers.svg";
}

// ---- Every format ----

TEST(Formats, NamesAndCommentsStayText) {
  const std::string name = "</script><b a=\"&\">\\\x1b\xff.tsim";
  const std::string text = "# </script><!-- <b>\t\"\\\n" + blocked_for("250ms");
  for (const std::string& format : trace_formats()) {
    const std::string shown = trace(text, {format, true}, name);
    EXPECT_EQ(shown, printable(shown)) << format;
    if (format == "svg" || format == "html") {
      EXPECT_LACKS(shown, "<b a=");
      EXPECT_LACKS(shown, "<!-- <b>");
    }
  }
  const json::value page = data_of(trace(text, {"html"}, name));
  EXPECT_EQ(page.at("source").at(0), "# </script><!-- <b>\t\"\\");
  EXPECT_EQ(page.at("title").as_string(), printable(name) + " on linux");
  EXPECT_EQ(json::parse(trace(text, {"perfetto"}, name)).at("otherData").at("title"),
            page.at("title"));
}

TEST(Formats, NeedNoScenario) {
  for (const std::string& format : trace_formats()) {
    const KernelConfig config;
    const Labels labels(config.profile);
    std::ostringstream out;
    const auto writer = make_trace_writer({"./a.out", config.profile, labels}, {format, true}, out);
    Kernel kernel(config, writer.get());
    kernel.alarm(Kernel::kFirstThread, 3);
    kernel.run_until(Instant::never());
    writer->finish(kernel.now());
    EXPECT_HAS(out.str(), format == "svg" ? "killed by SIGALRM" : "SIGALRM kills main");
  }
}

TEST(Formats, WithoutTheKernelsStreamShowHandlersAndDeaths) {
  const std::string text = blocked_for("250ms") + "timer_delete(t)\nalarm(1)\npause()\n";
  for (const std::string& format : trace_formats()) {
    const std::string shown = trace(text, {format, true}, "test.tsim", /*simulated=*/false);
    EXPECT_HAS(shown,
               format == "svg" ? ">overrun 1<" : "enters its handler for SIGRTMIN from timer t");
    EXPECT_HAS(shown, format == "svg" ? "killed by SIGALRM" : "SIGALRM kills main");
    EXPECT_LACKS(shown, "ticks of");
  }
}

}  // namespace
}  // namespace timersim
