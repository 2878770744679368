#include "tools/exec/explore/driver.h"

#include <fmt/format.h>
#include <sys/syscall.h>

#include <algorithm>

#include "tools/exec/delivery.h"
#include "tools/exec/explore/narrator.h"

namespace timersim::exec {
namespace {

using Kind = Point::Kind;

constexpr size_t kMostSightings = 10'000;
constexpr size_t kMostCandidates = 8;

// Instructions. A step takes about as long as a system call under the tracer.
constexpr int64_t kMostStepsSurveyed = 30'000;
constexpr int64_t kMostSurveyedBetweenCalls = 6'000;
constexpr int64_t kMostStepsToAPoint = 20'000;
// Steps with no new instruction, after which a thread is taken to be in a loop.
constexpr int64_t kStepsOfALoop = 1'200;

// Tokens rely on these, and on kStepsOfALoop. A loop is skipped sooner in the program's own code
// than in a library's, and each skip in a row is twice as long as the last.
constexpr int64_t kWeightOfOwnStep = 6;
constexpr Duration kFirstSkip = 4_ms;
constexpr int kMostSkips = 24;

bool is_one_of(int64_t call, std::initializer_list<int> numbers) {
  return std::ranges::count(numbers, call) > 0;
}

bool reads_a_clock(int64_t call) {
  return is_one_of(call, {SYS_clock_gettime, SYS_gettimeofday, SYS_time, SYS_times});
}

// The descriptor from which a call reads, or -1.
int file_read_by(const user_regs_struct& call) {
  const auto number = static_cast<int64_t>(call.rax);
  if (number == SYS_sendfile) return static_cast<int>(call.rsi);
  const bool reads = is_one_of(number, {SYS_read, SYS_readv, SYS_pread64, SYS_preadv, SYS_preadv2,
                                        SYS_splice, SYS_copy_file_range, SYS_fstat});
  return reads ? static_cast<int>(call.rdi) : -1;
}

}  // namespace

void Driver::on_start(World& world) {
  world_ = &world;
  world.kernel.set_chooser(*this);
}

void Driver::on_trace(const TraceEvent& event) {
  if (event.fact == Fact::armed) {
    minds_time_ = true;
    const Duration period = event.interval;
    if (period > 0_ns) survey_.shortest_period = std::min(survey_.shortest_period, period);
  }
  if (narrator_ != nullptr) narrator_->on_trace(event);
}

// ---- Points ----

Driver::Progress& Driver::progress_of(Tid thread) {
  return progress_.try_emplace(thread, Progress{.lineage = next_lineage_}).first->second;
}

Point Driver::next_point(Kind kind, Tid thread, int64_t mark) {
  Progress& so_far = progress_of(thread);
  return {.kind = kind,
          .thread = so_far.lineage,
          .call = so_far.last_call,
          .count = so_far.calls[so_far.last_call],
          .mark = mark,
          .visit = ++so_far.visits[{kind, mark}]};
}

// 0 is the default.
int64_t Driver::answer_at(const Point& point, Tid thread) {
  const auto found = std::ranges::find(left_, point, &Deviation::point);
  if (found == left_.end()) return 0;
  const Deviation made = {point, found->answer, progress_of(thread).history};
  if (found->history != 0 && found->history != made.history) {
    misfit_ = fmt::format("the calls that lead up to its change {} are not the same",
                          trial_.made.size() + 1);
    return 0;
  }
  left_.erase(found);
  trial_.made.push_back(made);
  delayed_ += made.delay();
  return made.answer;
}

// The kernel then asks who is to run, and whether to hold that thread up. False if it has done so.
bool Driver::yield_once(Thread& thread, Kind kind, int64_t next_call) {
  Progress& so_far = progress_of(thread.id);
  if (std::exchange(so_far.has_yielded, !so_far.has_yielded)) return false;
  Point point = next_point(kind, thread.id);
  if (kind == Kind::before_call) {
    point.call = next_call;
    point.count = so_far.calls[next_call] + 1;
  }
  so_far.yielded_at = point;
  return world_->kernel.yield(thread.id);
}

bool Driver::before_call(Thread& thread) {
  const user_regs_struct& call = thread.tracee.registers();
  const auto number = static_cast<int64_t>(static_cast<uint32_t>(call.rax));
  Progress& so_far = progress_of(thread.id);
  so_far.site = call.rip * 31 + call.rsp;
  minds_time_ = minds_time_ || reads_a_clock(number);
  if (yield_once(thread, Kind::before_call, number)) return true;

  ++so_far.calls[number];
  so_far.last_call = number;
  so_far.history = history_after(so_far.history, number);
  so_far.visits.clear();
  so_far.steps = so_far.skips = 0;
  if (is_one_of(number, {SYS_clone, SYS_fork, SYS_vfork})) {
    for (const auto& [id, earlier] : world_->threads) progress_of(id);
    next_lineage_ = lineage_of_child(so_far.lineage, ++so_far.children);
  }
  ++trial_.figures.calls;
  calls_since_ = world_->kernel.now() < released_ ? 0 : calls_since_ + 1;
  if (const int file = file_read_by(call); file >= 0) {
    input_.fill_if_it_is(thread.tracee.id(), file);
  }
  if (narrator_ != nullptr) narrator_->on_call(thread);
  return false;
}

bool Driver::before_own_code(Thread& thread) {
  if (yield_once(thread, Kind::after_call)) return true;
  if (narrator_ != nullptr) narrator_->on_own_code(thread);
  return step_own_code(thread);
}

// ---- The kernel's questions ----

Duration Driver::delay(const Delay& delay) {
  const auto found = world_->threads.find(delay.subject.thread);
  if (delay.kind != ChoiceKind::hold || delay.is_repeat || found == world_->threads.end())
    return {};
  auto& [id, thread] = *found;
  Progress& so_far = progress_of(id);
  if (!so_far.yielded_at && !thread.call) return {};
  const std::optional<Point> yielded_at = std::exchange(so_far.yielded_at, {});
  const Point point = yielded_at ? *yielded_at : next_point(Kind::wake_up, id);

  if (is_surveying()) {
    Sighting seen = sighting_at(point, delay.deadlines());
    seen.site = so_far.site;
    seen.reads_clock = point.kind == Kind::before_call && reads_a_clock(point.call);
    // With nothing to happen meanwhile, it is all one which end of the thread's own code is late.
    const bool is_quiet = !seen.has_company && seen.deadlines.empty();
    if (!is_quiet || (minds_time_ && point.kind != Kind::after_call) ||
        point.kind == Kind::wake_up) {
      survey_.sightings.push_back(std::move(seen));
    }
  }
  const Duration length(answer_at(point, id));
  if (length > 0_ns) note_hold(thread, point, length);
  return length;
}

void Driver::note_hold(Thread& thread, const Point& point, Duration length) {
  const Instant end = world_->kernel.now() + length;
  if (point.kind != Kind::cpu_time) thread.held_up_until = end;
  released_ = std::max(released_, end);
  calls_since_ = 0;
  world_->recorder.show_line(*world_, thread);
  if (narrator_ != nullptr) narrator_->on_hold(thread, point.kind, length);
}

// Linux fixes the order in which a thread takes its pending signals.
size_t Driver::choose(const Choice& choice) {
  const auto is_own_doing = [](const Candidate& it) {
    return it.kind == Candidate::Kind::cpu_event;
  };
  const Candidate& usual = choice.candidates.front();
  if (choice.kind == ChoiceKind::signal || is_own_doing(usual)) return 0;
  const Tid thread = usual.kind == Candidate::Kind::timer ? Tid{usual.timer.process} : usual.thread;
  const Point point = next_point(choice.kind == ChoiceKind::expiry  ? Kind::expiry
                                 : choice.kind == ChoiceKind::taker ? Kind::taker
                                                                    : Kind::thread,
                                 thread);
  const size_t count = choice.candidates.size();
  for (size_t i = 1; is_surveying() && i < std::min(count, kMostCandidates); ++i) {
    if (is_own_doing(choice.candidates[i])) continue;
    survey_.sightings.push_back(
        {.point = point, .site = progress_of(thread).site + i, .answer = static_cast<int64_t>(i)});
  }
  const auto answer = static_cast<size_t>(answer_at(point, thread));
  if (answer >= count) {
    misfit_ =
        fmt::format("its change {} picks a thread or timer that is not there", trial_.made.size());
    return 0;
  }
  if (answer != 0 && narrator_ != nullptr) narrator_->on_choice(choice, choice.candidates[answer]);
  return answer;
}

// ---- Between instructions ----

// Steps for as long as there is a reason to. True if the thread is then to spend time where it is.
bool Driver::step_own_code(Thread& thread) {
  Progress& so_far = progress_of(thread.id);
  const bool seeks = std::ranges::any_of(left_, [&](const Deviation& deviation) {
    const Point& point = deviation.point;
    return point.is_at_instruction() && point.thread == so_far.lineage &&
           point.call == so_far.last_call && point.count == so_far.calls[so_far.last_call];
  });
  const bool may_survey = plan_.surveys == Plan::Surveys::instructions && is_surveying();
  if (!seeks && !may_survey && !plan_.skips_loops) return false;
  const Interruptions possible = interruptions_of(*world_, thread);
  bool surveys = may_survey && is_worth_surveying(thread, possible);
  const bool skips =
      plan_.skips_loops && so_far.skips < kMostSkips && (possible.has_timer || possible.by_delay);
  if (!seeks && !surveys && !skips) return false;

  const CodeMap code(thread.tracee);
  const Instant next = world_->kernel.next_event();
  const std::vector<Instant> deadlines(next == Instant::never() ? 0 : 1, next);
  int64_t stale_steps = 0;
  int64_t stale_weight = 0;
  bool stays = false;
  step_through(thread.tracee, [&](Address address, int64_t mark) {
    const Point point = next_point(Kind::instruction, thread.id, mark);
    stays = seeks && deviate_at_instruction(thread, point);
    if (stays) return false;
    ++so_far.steps;
    if (const CodeMap::Owner owner = code.owner_of(address);
        owner != CodeMap::Owner::dynamic_linker) {
      const bool is_own = owner == CodeMap::Owner::program;
      stale_steps = point.visit == 1 ? 0 : stale_steps + 1;
      stale_weight = point.visit == 1 ? 0 : stale_weight + (is_own ? kWeightOfOwnStep : 1);
      if (surveys) {
        Sighting seen = sighting_at(point, deadlines);
        seen.site = address;
        seen.is_in_library = !is_own;
        survey_instruction(std::move(seen), possible);
      }
    }
    stays = skips && stale_weight >= kStepsOfALoop;
    if (stays) {
      world_->kernel.compute(thread.id, kFirstSkip * (int64_t{1} << so_far.skips++), CpuMode::user);
      return false;
    }
    surveys = surveys && so_far.steps < kMostSurveyedBetweenCalls && stale_steps < kStepsOfALoop;
    return surveys || skips || (seeks && so_far.steps < kMostStepsToAPoint);
  });
  so_far.has_yielded = stays;
  return stays;
}

bool Driver::deviate_at_instruction(Thread& thread, Point point) {
  for (const Kind kind : {Kind::instruction, Kind::cpu_time}) {
    point.kind = kind;
    const Duration length(answer_at(point, thread.id));
    if (length.is_zero()) continue;
    drop_abandoned_handlers(*world_, thread);
    note_hold(thread, point, length);
    kind == Kind::cpu_time ? world_->kernel.compute(thread.id, length, CpuMode::user)
                           : world_->kernel.hold_up(thread.id, length);
    return true;
  }
  return false;
}

// A stretch of code is known by the stack pointer and the call before it, and gets a few surveys.
bool Driver::is_worth_surveying(Thread& thread, const Interruptions& possible) {
  constexpr int kMostSurveysOfAStretch = 4;
  if (steps_surveyed_ >= kMostStepsSurveyed) return false;
  if (!possible.by_delay && possible.by_cpu_time.is_zero()) return false;
  const uint64_t stretch = progress_of(thread.id).site * 31 + thread.tracee.registers().rsp;
  return ++surveys_of_site_[stretch] <= kMostSurveysOfAStretch;
}

// Of a loop in the program's own code, the first two rounds are tried.
void Driver::survey_instruction(Sighting seen, const Interruptions& possible) {
  ++steps_surveyed_;
  if (seen.point.visit > (seen.is_in_library ? 1 : 2)) return;
  if (possible.by_delay) survey_.sightings.push_back(seen);
  seen.point.kind = Kind::cpu_time;
  seen.answer = possible.by_cpu_time.ns();
  if (seen.answer != 0) survey_.sightings.push_back(std::move(seen));
}

// ---- The survey ----

// Once the first process has ended, so has all that is compared.
bool Driver::is_surveying() const {
  const auto first = world_->processes.find(process_led_by(Kernel::kFirstThread));
  return plan_.surveys != Plan::Surveys::nothing && left_.empty() &&
         survey_.sightings.size() < kMostSightings && first != world_->processes.end() &&
         !first->second.ended;
}

// It keeps the next few deadlines, and the last.
Sighting Driver::sighting_at(const Point& point, const std::vector<Instant>& deadlines) const {
  constexpr ptrdiff_t kNextFew = 3;
  const std::set<Instant> sorted(deadlines.begin(), deadlines.end());
  std::vector<Instant> kept(sorted.begin(), sorted.end());
  if (std::ssize(kept) > kNextFew) kept.erase(kept.begin() + kNextFew, kept.end() - 1);
  return {.point = point,
          .time = world_->kernel.now(),
          .deadlines = std::move(kept),
          .has_company = world_->threads.size() > 1};
}

std::vector<Proposal> Driver::proposals() {
  survey_.length = std::max(trial_.figures.length - delayed_, 0_ns);
  return propose(survey_, plan_.most_delay - delayed_);
}

// ---- The end ----

void Driver::stop(Outcome outcome, const std::string& why) {
  forced_outcome_ = outcome;
  throw CannotRun{why};
}

void Driver::check_limits() {
  constexpr int64_t kUpcallsPerCall = 20;
  const Instant now = world_->kernel.now();
  Trial::Figures& figures = trial_.figures;
  if (now.since_zero() > figures.length && plan_.surveys != Plan::Surveys::nothing) {
    survey_.instants.push_back(now);
  }
  figures.length = now.since_zero();
  figures.was_measured = world_->habits.unrepeatable;
  if (!misfit_.empty()) stop({Outcome::Kind::misfit}, misfit_);

  const RunLimits& limits = plan_.limits;
  if (figures.calls >= limits.calls || ++upcalls_ / kUpcallsPerCall > limits.calls) {
    // A run may also be long because other threads work through a hold-up, or it has to catch up.
    const bool is_endless =
        calls_since_ > limits.calls / 2 && now - released_ >= (limits.usual_length + delayed_) * 4;
    stop({is_endless ? Outcome::Kind::endless : Outcome::Kind::abandoned, limits.calls},
         fmt::format("the program is stopped after {} system calls", figures.calls));
  }
  const Duration taken = real_time() - started_;
  if (taken < limits.real_cpu_time) return;
  for (const auto& [id, process] : world_->processes) {
    const auto clock = static_cast<clockid_t>(cpu_clock_of(Pid{process.real}));
    if (!process.ended && real_time(clock) > limits.real_cpu_time) {
      stop({Outcome::Kind::busy, limits.real_cpu_time / 1_ms},
           "the program is stopped, as it keeps computing");
    }
  }
  if (taken > limits.real_cpu_time * 30) stop({}, "the program is stopped, as it takes too long");
}

void Driver::on_deadlock() {
  forced_outcome_ = {Outcome::Kind::deadlock};
  if (narrator_ != nullptr) narrator_->on_deadlock(*world_);
}

}  // namespace timersim::exec
