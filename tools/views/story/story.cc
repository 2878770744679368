#include "tools/views/story/story.h"

#include <algorithm>
#include <utility>

namespace timersim {
namespace {

using Activity = ThreadHistory::Activity;
using Cause = Step::Cause;
using Life = ProcessHistory::State::Life;
using Phase = TimerHistory::Phase;

// A longer run of skipped expiries has a step for the first two, one for the last, and one for all
// between.
constexpr int64_t kMostToldSingly = 6;

bool is_about_a_signal(Fact fact) {
  return (fact >= Fact::queued && fact <= Fact::delivered) || fact == Fact::stopped;
}

}  // namespace

// A real kernel's threads may report a little out of order.
Moment Story::next_moment(Instant time) {
  now_ = std::max(now_, time);
  return {now_, serial_};
}

Step& Story::add(Step step) {
  ++serial_;
  return steps_.emplace_back(step);
}

void Story::on_change(const StateChange& change) {
  Moment moment = next_moment(change.time);
  if (change.change >= Change::timer_aimed) catch_up(kernel_.timer(change.timer, moment));
  // What a call changes is shown with the call. A signal leaves with the step that tells its fate.
  if (!steps_.empty() && steps_.back().kind == Step::Kind::call &&
      steps_.back().moment.time == now_ && change.change != Change::signal_removed) {
    moment = steps_.back().moment;
  }
  kernel_.apply(change, {moment.time, std::max<int64_t>(moment.serial, 1)});
}

void Story::on_trace(const TraceEvent& event) {
  const Fact fact = event.fact;
  const Moment arrival = next_moment(event.time);
  if (fact == Fact::disarmed || fact == Fact::deleted)
    catch_up(kernel_.timer(event.timer, arrival));
  if (fact == Fact::clock_set || fact == Fact::tai_offset_set || fact == Fact::suspended) {
    for (const auto& [ref, timer] : kernel_.live_timers()) {
      if (timer->is_silent()) catch_up(*timer);
    }
  }

  Step step{.moment = next_moment(event.time), .event = event};
  if (event.thread != 0) {
    step.thread = &kernel_.thread(Tid{event.thread}, Pid{event.process}, step.moment);
    const bool leaves_call = fact == Fact::jumped && !step.thread->outer.empty();
    step.text = (leaves_call ? step.thread->outer.front() : step.thread->state.latest()).call.name;
  }
  if (fact == Fact::clock_set && subject_.profile.clock_step != ClockStep::moves_timers) {
    step.cause = Cause::callouts;
  }
  if (event.timer != TimerRef{}) look_at_timer(step);
  if (is_about_a_signal(fact)) look_at_signal(step);
  if (fact == Fact::killed || fact == Fact::exited || fact == Fact::cpu_limit_reached) {
    step.process = &kernel_.process(Pid{event.process}, step.moment);
  }
  if (fact == Fact::delivered) open_call_.reset();

  const Instant last = now_ - event.value;
  const Instant first = last - event.interval * (event.count - 1);
  if ((fact == Fact::overrun || fact == Fact::lost) && can_be_backdated(*step.timer, first, last)) {
    add_skipped(step, first);
  } else {
    add(step);
  }
  // No return will end the handler's line.
  if (fact == Fact::jumped) line_.set(next_moment(event.time), script_line_);
  // A real kernel does not say when a handler returns.
  if (subject_.is_simulated || fact != Fact::delivered) kernel_.apply(event, step.moment);
}

void Story::look_at_timer(Step& step) {
  const TimerHistory& timer = kernel_.timer(step.event.timer, step.moment);
  const TimerHistory::State& state = timer.state.latest();
  step.timer = &timer;
  step.clock = timer.clock;
  step.since = timer.signal_since;
  switch (step.event.fact) {
    case Fact::armed:
      if (state.phase == Phase::armed || state.phase == Phase::resting)
        step.cause = Cause::replaces;
      break;
    case Fact::expired:
      step.since = timer.clock == TimeBase::cpu ? now_ : state.due;
      if (step.since < now_) step.cause = why_late(timer, step.since);
      break;
    case Fact::outdated: {
      const Profile& profile = subject_.profile;
      const StaleSignal rule =
          state.phase == Phase::gone ? profile.signal_after_delete : profile.signal_after_set;
      if (rule == StaleSignal::loses_details) step.cause = Cause::bare;
      break;
    }
    case Fact::overrun:
    case Fact::lost:
      step.earlier = timer.skipped;
      if (timer.pending_since.latest()) step.cause = Cause::pending;
      break;
    case Fact::deleted:
      if (timer.process->state.latest().life == Life::ended) step.cause = Cause::ended;
      break;
    default: break;
  }
}

Cause Story::why_late(const TimerHistory& timer, Instant deadline) const {
  const Profile& profile = subject_.profile;
  if (deadline < timer.settled) {
    const std::vector<Suspension>& all = kernel_.suspensions();
    const bool slept_through = !all.empty() && deadline > all.back().from &&
                               timer.settled == all.back().to &&
                               timer.state.entries().back().from.time <= all.back().from;
    return slept_through ? Cause::suspend : Cause::none;
  }
  const bool is_posix = timer.ref.kind == TimerRef::Kind::posix;
  const bool waits_for_tick =
      !profile.highres ||
      (is_posix && profile.highres_exception == HighresException::posix_timers_wait);
  return waits_for_tick && now_ - deadline <= profile.tick_length() ? Cause::tick : Cause::none;
}

Cause Story::why_merged(const TraceEvent& event) const {
  const Profile& profile = subject_.profile;
  if (event.clause == "timer.one-signal") return Cause::none;
  if (profile.queueing == Queueing::by_code) return Cause::by_code;
  const bool would_queue =
      profile.queueing == Queueing::all_signals || profile.signals().is_real_time(event.signal);
  return would_queue ? Cause::no_room : Cause::none;
}

void Story::look_at_signal(Step& step) {
  QueueHistory& queue = kernel_.queue_of(step.event, step.moment);
  step.queue = &queue;
  if (step.event.fact == Fact::queued) {
    step.earlier = std::max<int64_t>(std::ssize(queue.waiting) - 1, 0);
    if (queue.process->state.latest().life == Life::stopped) step.cause = Cause::stopped;
    if (queue.blocked().latest().contains(queue.signal)) step.cause = Cause::blocked;
  } else if (step.event.fact == Fact::merged) {
    step.cause = why_merged(step.event);
    if (step.event.clause != "timer.one-signal") step.since = queue.state.latest().since;
    if (step.timer != nullptr)
      kernel_.timer(step.event.timer, step.moment).signal_since = step.since;
  } else if (queue.taken.empty()) {
    step.since = now_;
    const bool drops_blocked =
        !subject_.profile.keeps_blocked_ignored_signal && step.event.clause == "signal.ignored";
    if (drops_blocked && queue.blocked().latest().contains(queue.signal))
      step.cause = Cause::blocked;
  } else {
    step.cause = Cause::pending;
    step.since = queue.taken.back().since;
    if (queue.taken.back().sender != nullptr) step.timer = queue.taken.back().sender;
    queue.taken.pop_back();
  }
}

// CPU time does not say when it passed, and a step of the clock leaps over deadlines.
bool Story::can_be_backdated(const TimerHistory& timer, Instant first, Instant last) const {
  return timer.clock != TimeBase::cpu && first > timer.settled && last <= now_;
}

void Story::add_skipped(Step step, Instant first) {
  const auto& pending_since = step.timer->pending_since;
  const Duration gap = step.event.interval;
  step.kind = Step::Kind::skipped;
  step.moment = {first, 0};
  for (int64_t left = step.event.count; left > 0;) {
    // The signal may have been thrown away, or queued again, in the midst of them.
    const std::optional<Instant> since = pending_since.at(step.moment);
    step.cause = since ? Cause::pending : Cause::none;
    step.since = since.value_or(Instant());
    const Duration lasts = pending_since.next_change(step.moment) - step.moment.time;
    const int64_t alike = left == 1 ? 1 : std::min(left - 1, lasts / gap) + 1;
    for (int64_t told = 0; told < alike; told += step.event.count) {
      step.event.count = alike > kMostToldSingly && told == 2 ? alike - 3 : 1;
      backdated_.push_back(step);
      step.earlier += std::min(step.event.count, INT64_MAX - step.earlier);
      step.moment.time = step.moment.time + gap * step.event.count;
    }
    left -= alike;
  }
}

// Tells the expiries that nothing has asked the kernel to work out, before it is too late.
void Story::catch_up(TimerHistory& timer) {
  const Phase phase = timer.state.latest().phase;
  const bool goes_unseen = phase == Phase::resting || (phase == Phase::armed && timer.is_silent());
  if (!goes_unseen || timer.clock == TimeBase::cpu || timer.next_expiry > now_) return;

  const bool repeats = !timer.step.is_zero();
  if (repeats && timer.next_expiry <= timer.settled) {
    const int64_t leapt = (timer.settled - timer.next_expiry) / timer.step;
    timer.next_expiry = timer.next_expiry + timer.step * leapt + timer.step;
  }
  const Instant first = std::max(timer.next_expiry, timer.settled);
  const int64_t count = repeats ? (now_ - first) / timer.step + 1 : 1;
  if (count <= 0) return;

  TraceEvent event{.fact = Fact::overrun,
                   .clause = "timer.overrun",
                   .process = timer.ref.process,
                   .timer = timer.ref,
                   .count = count,
                   .interval = timer.step};
  if (timer.ref.kind == TimerRef::Kind::descriptor) event.clause = "linux.timerfd";
  if (timer.ref.kind == TimerRef::Kind::interval) {
    event.fact = Fact::lost;
    event.clause = "itimer.lost";
  }
  Step step{.is_uncounted = true, .moment = {now_, serial_}, .event = event};
  look_at_timer(step);
  if (timer.is_silent()) {
    step.event.fact = Fact::expired;
    step.event.clause = "create.notify";
  }
  if (first > timer.settled) {
    step.moment.serial = 0;
    add_skipped(step, first);
  } else {
    // A deadline that had passed already must not go ahead of the step that set it.
    step.kind = Step::Kind::skipped;
    step.moment = {first, serial_++};
    backdated_.push_back(step);
  }
  timer.next_expiry = first + timer.step * count;
  if (!repeats) timer.state.set({first, step.moment.serial}, {Phase::disarmed});
}

Step Story::step_of(const TracedCall& call, Step::Kind kind) {
  Step step{.kind = kind, .moment = next_moment(call.time), .line = call.line};
  ThreadHistory& thread = kernel_.thread(call.thread, call.process, step.moment);
  step.thread = &thread;
  const bool starts = kind == Step::Kind::call;
  step.text = keep(starts ? call.text : call.name);
  if (thread.has_ended()) return step;
  thread.state.change(step.moment, [&](ThreadHistory::State& state) {
    state.call = starts ? ThreadHistory::Call{keep(call.name), step.text} : ThreadHistory::Call{};
    if (!subject_.is_simulated) state.activity = starts ? Activity::asleep : Activity::idle;
  });
  return step;
}

void Story::on_call(const TracedCall& call) {
  const Step step = step_of(call, Step::Kind::call);
  if (call.line != 0) line_.set(step.moment, call.line);
  open_call_ = steps_.size();
  add(step);
}

void Story::on_return(const TracedCall& call, const CallResult& result) {
  Step step = step_of(call, Step::Kind::late_return);
  step.result = keep(result.text());
  line_.set(step.moment, script_line_);
  const std::optional<size_t> open = std::exchange(open_call_, {});
  if (open && steps_[*open].thread == step.thread && steps_[*open].moment.time == now_) {
    steps_[*open].result = step.result;
  } else {
    add(step);
  }
}

void Story::on_remark(const Remark& remark) {
  std::string notes;
  for (const std::string& note : remark.notes) notes.append(notes.empty() ? "" : "\n").append(note);
  Step& step = add({.kind = Step::Kind::remark,
                    .remark = remark.kind,
                    .moment = next_moment(remark.time),
                    .line = remark.line,
                    .text = keep(remark.text),
                    .result = keep(notes)});
  if (remark.kind != Remark::Kind::callback) return;
  ThreadHistory& thread = kernel_.thread(remark.thread, remark.process, step.moment);
  thread.is_callback = true;
  step.thread = &thread;
  step.text = {};
}

void Story::on_line(size_t line, Instant time) {
  script_line_ = line;
  line_.set(next_moment(time), line);
}

void Story::finish(Instant end) {
  next_moment(end);
  kernel_.label_timers();
  for (const auto& [ref, timer] : kernel_.live_timers()) catch_up(*timer);
  put_in_order();
}

void Story::put_in_order() {
  open_call_.reset();
  if (backdated_.empty()) return;
  std::ranges::stable_sort(backdated_, {}, &Step::moment);
  const auto added = steps_.insert(steps_.end(), backdated_.begin(), backdated_.end());
  std::ranges::inplace_merge(steps_, added, {}, &Step::moment);
  backdated_.clear();
}

void Story::forget_steps() {
  open_call_.reset();
  steps_.clear();
  backdated_.clear();
}

void Story::forget_past() {
  forget_steps();
  line_.forget_past();
  kernel_.forget_past();
}

void Story::update_cpu_timers(const Snapshot& snapshot) {
  kernel_.update_cpu_timers(snapshot, next_moment(snapshot.time));
}

std::string Story::label_of(const TimerHistory& timer) const {
  const Pid owner{timer.ref.process};
  const std::string name = owner == timer.process->id ? subject_.labels.of(owner)
                                                      : subject_.labels.of(first_thread_of(owner));
  return name == "main" ? timer.label : timer.label + " of " + name;
}

std::string Story::label_of(const QueueHistory& queue) const {
  if (queue.thread != nullptr) return name_of(queue.signal) + " to " + label_of(*queue.thread);
  const std::string owner = label_of(*queue.process);
  return name_of(queue.signal) + (owner == "main" ? "" : " to " + owner);
}

std::string Story::name_of(Signal signal) const {
  const std::string name = subject_.profile.signals().name_of(signal);
  return name.starts_with("SIG") ? name : "signal " + name;
}

}  // namespace timersim
