// A run as a list of steps, each with what is needed to say why it happened.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_set>

#include "tools/views/story/kernel_history.h"
#include "tools/views/trace_writer.h"

namespace timersim {

struct Step {
  enum class Kind : uint8_t {
    event,
    // Expiries that the kernel did not stop for. The event has their count and interval, and says
    // whether they are overruns, lost, or a silent timer's. The step's time is the first one's.
    skipped,
    call,  // With a result if it returned at once.
    late_return,
    remark,
  };
  enum class Cause : uint8_t {
    none,
    pending,   // The timer's signal is.
    blocked,   // The signal is, by every thread that could take it.
    stopped,   // The process is.
    replaces,  // The timer was armed before.
    tick,      // The deadline fell between two.
    ended,     // The timer's process has.
    suspend,   // The deadline fell during one.
    callouts,  // Timers wait as callouts, which setting the clock does not move.
    bare,      // The signal loses its timer's details.
    no_room,   // For another of a signal that would queue.
    by_code,   // The system queues a signal by how it was sent, and not by its number.
  };

  bool is_failure() const {
    return kind == Kind::remark &&
           (remark == Remark::Kind::mismatch || remark == Remark::Kind::stuck);
  }

  Kind kind = Kind::event;
  Cause cause = Cause::none;
  Remark::Kind remark = Remark::Kind::wait;
  bool is_uncounted = false;  // The kernel never got round to these skipped expiries.
  TimeBase clock = TimeBase::elapsed;
  Moment moment;
  size_t line = 0;  // Its own; a kernel event has none.
  TraceEvent event{};

  const ProcessHistory* process = nullptr;  // Only of one that ends.
  const ThreadHistory* thread = nullptr;
  const QueueHistory* queue = nullptr;
  const TimerHistory* timer = nullptr;

  Instant since;        // When the signal in question was queued; for an expiry, its deadline.
  int64_t earlier = 0;  // Overruns before these; for a signal, how many like it are ahead.

  std::string_view text;    // Of a call or a remark; for an event, the call that it concerns.
  std::string_view result;  // Or a remark's notes, one to a line.
};

// The kernel finds most overruns by one division, long after the fact. Here they are put back at
// the times at which they fell.
class Story : public TraceWriter {
 public:
  explicit Story(TraceSubject subject) : subject_(std::move(subject)) {}

  void on_trace(const TraceEvent& event) override;
  void on_change(const StateChange& change) override;
  void on_call(const TracedCall& call) override;
  void on_return(const TracedCall& call, const CallResult& result) override;
  void on_remark(const Remark& remark) override;
  void on_line(size_t line, Instant time) override;
  void finish(Instant end) override;

  // For reading the steps before the run is over.
  void put_in_order();
  void forget_steps();
  // For reading only the latest state. See KernelHistory.
  void forget_past();
  void update_cpu_timers(const Snapshot& snapshot);

  const TraceSubject& subject() const { return subject_; }
  const KernelHistory& kernel() const { return kernel_; }
  // In order, after finish() or put_in_order().
  const std::deque<Step>& steps() const { return steps_; }
  // The line that is being carried out, or waited on.
  size_t line_at(const Step& step) const {
    return step.line != 0 ? step.line : line_.at(step.moment);
  }
  Instant end() const { return now_; }

  std::string label_of(const ThreadHistory& thread) const { return subject_.labels.of(thread.id); }
  std::string label_of(const ProcessHistory& process) const {
    return subject_.labels.of(process.id);
  }
  // With its owner, unless that is main.
  std::string label_of(const TimerHistory& timer) const;
  std::string label_of(const QueueHistory& queue) const;
  std::string name_of(Signal signal) const;

 private:
  Moment next_moment(Instant time);
  Step& add(Step step);
  Step step_of(const TracedCall& call, Step::Kind kind);
  std::string_view keep(std::string text) { return *texts_.insert(std::move(text)).first; }

  void look_at_timer(Step& step);
  void look_at_signal(Step& step);
  Step::Cause why_late(const TimerHistory& timer, Instant deadline) const;
  Step::Cause why_merged(const TraceEvent& event) const;
  void add_skipped(Step step, Instant first);
  void catch_up(TimerHistory& timer);
  bool can_be_backdated(const TimerHistory& timer, Instant first, Instant last) const;

  TraceSubject subject_;
  KernelHistory kernel_{subject_.profile, subject_.labels};
  std::deque<Step> steps_;
  std::deque<Step> backdated_;  // Not yet among the others.
  std::unordered_set<std::string> texts_;
  Track<size_t> line_;
  size_t script_line_ = 0;
  Instant now_;
  int64_t serial_ = 1;               // Of the next step. Backdated ones have 0.
  std::optional<size_t> open_call_;  // A step that may yet get its result.
};

}  // namespace timersim
