#include "tools/classroom/repl/replay.h"

#include <algorithm>
#include <utility>

#include "tools/machines/model/simulator.h"

namespace timersim {
namespace {

// Unwinds the checker at this added line, before it can wait for the calls that are under way.
constexpr std::string_view kLastLine = "wait 0";
struct ReachedLastLine {};

}  // namespace

Replay::Replay(const Source& source, size_t news_from, ReplayOptions options)
    : source_(source.with_text(source.text() + std::string(kLastLine))),
      news_from_(news_from),
      options_(std::move(options)) {
  auto parsed = parse_draft(source_, *profiles_of(source_).front());
  if (!parsed) {
    mistakes_ = std::move(parsed.error());
    return;
  }
  scenario_ = std::move(*parsed);
  scenario_.config.max_steps = options_.max_steps;
  open_view();
  machine_ = make_simulator(scenario_, this);
  try {
    obstacle_ = check(scenario_, *machine_, *this);
  } catch (const ReachedLastLine&) {
  }
  view_.reset();
}

void Replay::open_view() {
  if (options_.tabulate) {
    view_.emplace(scenario_, [&](const TraceSubject& subject) {
      auto story = std::make_unique<Story>(subject);
      story_ = story.get();
      return story;
    });
    return;
  }
  view_.emplace(scenario_,
                TraceOptions{.explain = options_.explain,
                             .style = options_.style,
                             .width = options_.width,
                             .framed = false},
                news_);
}

// An explanation or a table may draw on what went before. Otherwise the past is not worth
// following.
bool Replay::is_telling() const {
  return view_ && (is_new_ || options_.explain || options_.tabulate);
}

void Replay::on_begin(const Names& names) {
  live_names_ = &names;
  view_->on_begin(names);
  news_.setstate(std::ios::badbit);  // Shut until there is news.
}

void Replay::on_reached(const Statement& statement) {
  if (options_.is_interrupted()) throw Interrupted{};
  if (&statement == &scenario_.statements.back()) {
    view_->flush();
    if (story_ != nullptr) {
      story_->finish(now());
      story_->update_cpu_timers(snapshot());
      story_->forget_past();
      tables_.emplace(*story_);
    }
    names_.emplace(*live_names_);
    event_times_ = {now()};
    throw ReachedLastLine{};
  }
  if (statement.span.begin >= last_reached_.end) last_reached_ = statement.span;
  if (!is_new_ && statement.span.begin >= news_from_) {
    view_->flush();
    news_.clear();
    is_new_ = true;
  }
  if (is_telling()) view_->on_reached(statement);
}

void Replay::on_under_way(const Statement& statement, Instant time) {
  if (is_telling()) view_->on_under_way(statement, time);
}

void Replay::on_observed(const Observation& observation, Instant time) {
  if (options_.is_interrupted()) throw Interrupted{};
  follow_calls(observation);
  if (is_telling()) view_->on_observed(observation, time);
}

void Replay::follow_calls(const Observation& observation) {
  if (const auto* started = std::get_if<CallStarted>(&observation)) {
    const Invocation& call = started->invocation;
    if (call.scripted) calls_under_way_[call.thread] = call.call;
  } else if (const auto* returned = std::get_if<CallReturned>(&observation)) {
    last_returned_ = returned->invocation.call;
    if (returned->invocation.scripted) calls_under_way_.erase(returned->invocation.thread);
  } else if (const auto* abandoned = std::get_if<CallAbandoned>(&observation)) {
    calls_under_way_.erase(abandoned->invocation.thread);
  }
}

void Replay::on_claimed(const Statement& /*statement*/, const ThreadEvent& event,
                        int64_t /*serial*/) {
  if (is_new_) last_claimed_ = event.time;
}

bool Replay::on_failure(const Failure& failure) {
  using enum Failure::Kind;
  if (failure.kind == unclaimed) return true;
  if (failure.kind != mismatch && failure.kind != died_in_call) return false;
  const auto is_here = [&](Span span) { return span.begin == failure.where.begin; };
  const bool bare_call_failed =
      failure.kind == mismatch && last_returned_ != nullptr && is_here(last_returned_->span);
  if (is_new_ && !bare_call_failed && std::ranges::none_of(mismatches_, is_here, &Failure::where)) {
    mismatches_.push_back(failure);
  }
  return true;
}

void Replay::on_trace(const TraceEvent& event) {
  constexpr size_t kMostStepsKept = 100'000;
  if (view_ && story_ != nullptr && story_->steps().size() > kMostStepsKept) story_->forget_past();
  if (is_telling()) view_->on_trace(event);
  if (names_) note_event(event.time);
}

void Replay::on_change(const StateChange& change) {
  if (is_telling()) view_->on_change(change);
}

void Replay::note_event(Instant time) {
  if (time > event_times_.back()) event_times_.push_back(time);
}

Observation Replay::run_on(Instant limit) {
  if (options_.is_interrupted()) throw Interrupted{};
  Observation observation = machine_->next(limit);
  follow_calls(observation);
  if (!std::holds_alternative<Pause>(observation)) note_event(now());
  return observation;
}

std::optional<Instant> Replay::run_to_event(int64_t count) && {
  // The machine does not stop for every event, so it is let a little further each time.
  const Instant start = now();
  for (Duration reach = 1_ns; std::ssize(event_times_) <= count;) {
    const Observation observation = run_on(start + reach);
    const auto* const pause = std::get_if<Pause>(&observation);
    if (pause == nullptr) continue;
    if (*pause != Pause::time_reached) break;
    reach = reach * 2;
  }
  if (event_times_.size() == 1) return std::nullopt;
  return event_times_[std::min<int64_t>(count, std::ssize(event_times_) - 1)];
}

std::optional<Instant> Replay::run_to_last_return() && {
  std::optional<Instant> last;
  while (const size_t before = calls_under_way_.size()) {
    if (std::holds_alternative<Pause>(run_on(Instant::never()))) break;
    if (calls_under_way_.size() < before) last = now();
  }
  return last;
}

}  // namespace timersim
