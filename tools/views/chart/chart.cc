#include "tools/views/chart/chart.h"

#include <algorithm>
#include <map>
#include <set>
#include <unordered_map>

#include "tools/language/encoding.h"
#include "tools/language/format.h"

namespace timersim {
namespace {

using MaybeLook = std::optional<Look>;

MaybeLook look_of(const TimerHistory::State& state) {
  if (state.is_frozen) return std::nullopt;
  if (state.phase == TimerHistory::Phase::armed) return Look::armed;
  return state.phase == TimerHistory::Phase::resting ? MaybeLook(Look::resting) : std::nullopt;
}

MaybeLook look_of(const ThreadHistory::State& state) {
  using enum ThreadHistory::Activity;
  if (state.activity == unborn || state.activity == ended || state.is_frozen) return std::nullopt;
  if (state.activity == in_line) return Look::in_line;
  if (state.activity == stopped) return Look::stopped;
  if (state.handler != 0) return Look::handler;
  if (state.activity == idle) return Look::idle;
  return state.activity == asleep ? Look::asleep : Look::computing;
}

bool is_about_the_machine(Fact fact) {
  return fact >= Fact::clock_set && fact <= Fact::clock_rate_set;
}

std::string with_sign(Duration step) { return (step < 0_ns ? "" : "+") + format_duration(step); }

// When the track reached the value that it ends with.
template <typename Value>
Instant last_change(const Track<Value>& track) {
  return track.entries().back().from.time;
}

class Layout {
 public:
  Layout(const Story& story, bool with_failures) : story_(story), with_failures_(with_failures) {}

  void fill(Chart& chart) && {
    lay_out();
    for (const Step& step : story_.steps()) {
      mark(step, chart.lane_of_step.size());
      chart.lane_of_step.push_back(lane_of(step));
    }
    chart.lanes = std::move(lanes_);
  }

 private:
  struct Owned {
    std::vector<const TimerHistory*> timers;
    std::vector<const QueueHistory*> queues;
  };

  void lay_out() {
    const KernelHistory& kernel = story_.kernel();
    std::set<const TimerHistory*> used;
    bool fails = false;
    for (const Step& step : story_.steps()) {
      if (step.event.fact != Fact::deleted) used.insert(step.timer);
      fails = fails || step.is_failure();
    }
    if (fails && with_failures_) lanes_.push_back({"script"});
    if (story_.subject().is_simulated) add_ticks();
    std::map<const ProcessHistory*, Owned> owned_by;
    for (const TimerHistory& timer : kernel.timers()) {
      if (used.contains(&timer)) owned_by[timer.process].timers.push_back(&timer);
    }
    for (const QueueHistory& queue : kernel.queues()) {
      owned_by[queue.process].queues.push_back(&queue);
    }
    for (const ProcessHistory& process : kernel.processes()) {
      free_lanes_.clear();
      for (const TimerHistory* timer : owned_by[&process].timers) add(*timer);
      for (const QueueHistory* queue : owned_by[&process].queues) add(*queue);
      for (const ThreadHistory* thread : process.threads) add(*thread);
      if (process.threads.empty()) {
        lane_of_[&process] = lanes_.size();
        lanes_.push_back({printable(story_.label_of(process)), &process});
      } else {
        lane_of_[&process] = lane_of_.at(process.threads.front());
      }
    }
  }

  void add_ticks() {
    const Duration tick = story_.subject().profile.tick_length();
    lane_of_[&story_] = lanes_.size();
    Lane& lane = lanes_.emplace_back(Lane{"ticks of " + format_duration(tick)});
    // Ticks go on after a suspend from where they stopped.
    int64_t drawn = 0;
    const auto add_ticks_up_to = [&](Instant end) {
      const Duration awake = story_.kernel().time_awake(end);
      const int64_t count = awake / tick + 1 - drawn;
      if (count > 0) lane.marks.push_back({Look::tick, end - (awake - tick * drawn), count, tick});
      drawn += count;
    };
    for (const auto& [from, to] : story_.kernel().suspensions()) {
      add_ticks_up_to(from);
      lane.bars.push_back({Look::suspended, from, to});
    }
    add_ticks_up_to(story_.end());
  }

  void add(const TimerHistory& timer) {
    const bool gone = timer.state.latest().phase == TimerHistory::Phase::gone;
    Lane& lane = assign_lane(&timer, story_.label_of(timer), *timer.process, timer.state, gone);
    add_bars(lane.bars, timer.state, [](const auto& state) { return look_of(state); });
  }

  void add(const ThreadHistory& thread) {
    const std::string name = thread.is_callback ? "callback" : story_.label_of(thread);
    Lane& lane = assign_lane(&thread, name, *thread.process, thread.state, thread.has_ended());
    add_bars(lane.bars, thread.state, [](const auto& state) { return look_of(state); });
  }

  void add(const QueueHistory& queue) {
    lane_of_[&queue] = lanes_.size();
    Lane& lane = lanes_.emplace_back(Lane{printable(story_.label_of(queue)), queue.process});
    add_bars(lane.bars, queue.state, [](const auto& state) {
      return state.count > 0 ? MaybeLook(Look::pending) : std::nullopt;
    });
    add_bars(lane.backdrop, queue.blocked(), [&](SignalSet mask) {
      return mask.contains(queue.signal) ? MaybeLook(Look::blocked) : std::nullopt;
    });
  }

  template <typename Value>
  Lane& assign_lane(const void* owner, const std::string& name, const ProcessHistory& process,
                    const Track<Value>& life, bool is_over) {
    std::multimap<Instant, size_t>& free_from = free_lanes_[name];
    size_t lane = lanes_.size();
    const Instant born = life.entries()[life.entries().size() > 1 ? 1 : 0].from.time;
    if (!free_from.empty() && free_from.begin()->first <= born) {
      lane = free_from.extract(free_from.begin()).mapped();
    } else {
      lanes_.push_back({printable(name), &process});
    }
    if (is_over) free_from.emplace(last_change(life), lane);
    return lanes_[lane_of_[owner] = lane];
  }

  template <typename Value, typename LookOf>
  void add_bars(std::vector<Bar>& bars, const Track<Value>& track, LookOf look_for) const {
    const auto& entries = track.entries();
    for (size_t i = 0; i < entries.size(); ++i) {
      const MaybeLook look = look_for(entries[i].value);
      const Instant from = entries[i].from.time;
      const Instant to = i + 1 < entries.size() ? entries[i + 1].from.time : story_.end();
      if (!look || from == to) continue;
      if (!bars.empty() && bars.back().look == look && bars.back().to == from) {
        bars.back().to = to;
      } else {
        bars.push_back({*look, from, to});
      }
    }
  }

  std::optional<size_t> lane_of(const Step& step) const {
    if (step.is_failure() && with_failures_) return 0;
    const void* const taker = step.event.fact == Fact::queued ? nullptr : step.thread;
    const void* const clock = is_about_the_machine(step.event.fact) ? &story_ : nullptr;
    for (const void* owner :
         std::initializer_list<const void*>{taker, step.queue, step.timer, step.process, clock}) {
      if (const auto found = lane_of_.find(owner); found != lane_of_.end()) return found->second;
    }
    return std::nullopt;
  }

  // ---- Marks ----

  void mark(const Step& step, size_t index) {
    const Mark here{.time = step.moment.time, .step = index};
    if (step.kind == Step::Kind::event || step.kind == Step::Kind::skipped) {
      mark_event(step, here);
    } else if (step.kind == Step::Kind::call) {
      put(here, Look::call, step.thread, printable(step.text.substr(0, step.text.find('('))));
    } else if (step.is_failure() && with_failures_) {
      lanes_.front().marks.push_back({.look = Look::failure,
                                      .time = here.time,
                                      .step = index,
                                      .label = "line " + std::to_string(step.line)});
    } else if (step.kind == Step::Kind::remark && step.thread != nullptr) {
      put(here, Look::call, step.thread, "callback");
    }
  }

  void mark_event(const Step& step, Mark mark) {
    const TraceEvent& event = step.event;
    const bool is_series =
        step.kind == Step::Kind::skipped || event.fact == Fact::overrun || event.fact == Fact::lost;
    if (is_series) mark.count = event.count;
    if (step.kind == Step::Kind::skipped) mark.gap = event.interval;
    switch (event.fact) {
      case Fact::armed: return put(mark, Look::set, step.timer);
      case Fact::disarmed:
      case Fact::deleted: return put(mark, Look::unset, step.timer);
      case Fact::expired: return put(mark, Look::expiry, step.timer);
      case Fact::lost: return put(mark, Look::loss, step.timer);
      case Fact::overrun: return put(mark, Look::overrun, step.timer, overrun_numbers(step));
      case Fact::queued: return put(mark, Look::sent, step.queue, "", step.timer);
      case Fact::merged: return put(mark, Look::loss, step.queue, "already pending", step.timer);
      case Fact::dropped:
        return put(mark, Look::loss, step.queue,
                   event.clause == "signal.ignored" ? "ignored" : "dropped",
                   step.cause == Step::Cause::pending ? nullptr : step.timer);
      case Fact::accepted:
      case Fact::delivered:
        put(mark, Look::delivery, step.queue,
            event.count != 0 ? "overrun " + std::to_string(event.count) : "");
        return put(mark, Look::delivery, step.thread, "", step.queue);
      case Fact::thread_ended: return put(mark, Look::end, step.thread);
      case Fact::exited: return put(mark, Look::end, step.process, "exit");
      case Fact::killed:
        return put(mark, Look::end, step.process, "killed by " + story_.name_of(event.signal));
      case Fact::clock_set: return put(mark, Look::clock_step, &story_, with_sign(event.value));
      case Fact::tai_offset_set:
        return put(mark, Look::clock_step, &story_, "TAI " + with_sign(event.value));
      case Fact::clock_rate_set:
        return put(mark, Look::clock_step, &story_, std::to_string(event.count) + " ppm");
      case Fact::suspended:
        return put(mark, Look::note, &story_, "suspend " + format_duration(event.value));
      case Fact::slack_added:
      case Fact::clock_refused: return put(mark, Look::note, step.thread);
      case Fact::timed_out: return put(mark, Look::time_out, step.thread);
      case Fact::jumped: return put(mark, Look::jump, step.thread);
      case Fact::cpu_limit_reached: return put(mark, Look::cpu_limit, step.process, "CPU limit");
      default: break;
    }
  }

  static std::string overrun_numbers(const Step& step) {
    if (step.timer->ref.kind != TimerRef::Kind::posix) return "";
    std::string first = format_integer(Number{step.earlier} + 1);
    if (step.event.count == 1) return first;
    return first + " to " + format_integer(Number{step.earlier} + step.event.count);
  }

  void put(Mark mark, Look look, const void* owner, std::string label = "",
           const void* origin = nullptr) {
    const auto lane = lane_of_.find(owner);
    if (lane == lane_of_.end()) return;  // A timer that was deleted without ever being set.
    mark.look = look;
    mark.label = std::move(label);
    if (origin != nullptr) mark.origin = lane_of_.at(origin);
    lanes_[lane->second].marks.push_back(std::move(mark));
  }

  const Story& story_;
  bool with_failures_;
  std::vector<Lane> lanes_;
  std::unordered_map<const void*, size_t> lane_of_;  // The ticks are filed under the story.
  // A lane is used again by the next thing of its name, so that a loop does not make thousands.
  std::map<std::string, std::multimap<Instant, size_t>> free_lanes_;
};

}  // namespace

Chart::Chart(const Story& story, bool with_failures)
    : length(story.end() == Instant() ? 1_ms : story.end().since_zero()) {
  Layout(story, with_failures).fill(*this);
}

std::vector<Instant> Chart::axis(int most) const {
  Duration step = 1_ns;
  // 1, 2, 5, 10, 20 and so on.
  for (int i = 0; length / step >= std::max(most, 2); ++i) {
    step = i % 3 == 1 ? Duration(step.ns() / 2) * 5 : step * 2;
  }
  std::vector<Instant> times;
  for (int64_t i = 0; i <= length / step; ++i) times.emplace_back(step * i);
  return times;
}

std::vector<Look> Chart::looks() const {
  std::set<Look> found;
  for (const Lane& lane : lanes) {
    for (const Bar& bar : lane.backdrop) found.insert(bar.look);
    for (const Bar& bar : lane.bars) found.insert(bar.look);
    for (const Mark& mark : lane.marks) found.insert(mark.look);
  }
  return {found.begin(), found.end()};
}

std::string totals_of(const Lane& lane) {
  std::map<Look, Number> totals;
  for (const Mark& mark : lane.marks) {
    if (!symbol_of(mark.look).plural.empty()) totals[mark.look] += mark.count;
  }
  std::string text;
  for (const auto& [look, total] : totals) {
    text.append(text.empty() ? "" : ", ").append(format_integer(total)).append(" ");
    text.append(total == 1 ? symbol_of(look).name : symbol_of(look).plural);
  }
  return text;
}

}  // namespace timersim
