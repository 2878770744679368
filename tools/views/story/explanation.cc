#include "tools/views/story/explanation.h"

#include <fmt/format.h>

#include <boost/container_hash/hash.hpp>
#include <unordered_map>
#include <utility>
#include <vector>

#include "tools/language/format.h"
#include "tools/views/story/sentences.h"

namespace timersim {
namespace {

// These bound the search at each step, which keeps folding linear.
constexpr size_t kLongestRound = 2000;
constexpr int kMostRoundsTried = 64;
// The first two rounds and the last are always told, and a fold must be worth its line.
constexpr size_t kFewestRounds = 7;
constexpr size_t kFewestFolded = 12;

// Equal for steps that differ only in their times and readings.
size_t shape_of(const Step& step) {
  size_t shape = 0;
  const auto add = [&](const auto&... parts) { (boost::hash_combine(shape, parts), ...); };
  const TraceEvent& event = step.event;
  add(step.kind, step.cause, step.remark, step.line, step.text.data(), event.fact, event.signal,
      event.count, event.interval.ns(), event.clause ? event.clause->id.data() : nullptr,
      step.result.substr(0, step.result.find(' ')), step.queue);
  // Each callback has a thread of its own, and a loop may make a new timer in each round.
  if (step.thread != nullptr && !step.thread->is_callback) add(step.thread);
  if (step.timer != nullptr) add(step.timer->label, step.timer->process);
  return shape;
}

bool is_a_check(const Step& step) {
  return step.kind == Step::Kind::remark &&
         (step.remark == Remark::Kind::claim || step.remark == Remark::Kind::mismatch);
}

Sentence::Kind kind_of(const Step& step) {
  if (step.kind == Step::Kind::event || step.kind == Step::Kind::skipped) {
    return Sentence::Kind::kernel;
  }
  const bool warns = step.kind == Step::Kind::remark && (step.remark == Remark::Kind::stuck ||
                                                         step.remark == Remark::Kind::assumption ||
                                                         step.remark == Remark::Kind::unfinished);
  return warns ? Sentence::Kind::warning : Sentence::Kind::program;
}

class Explainer {
 public:
  Explainer(const Story& run, const std::function<void(const Sentence&)>& tell)
      : run_(run), tell_(tell) {
    for (const Step& step : run.steps()) {
      if (!is_a_check(step)) items_.push_back({&step, shape_of(step)});
    }
    std::unordered_map<size_t, size_t> next;
    for (size_t i = items_.size(); i-- > 0;) {
      const auto [entry, is_new] = next.try_emplace(items_[i].shape, items_.size());
      items_[i].next_alike = std::exchange(entry->second, i);
    }
  }

  void tell_all() { tell(0, items_.size()); }

 private:
  struct Item {
    const Step* step;
    size_t shape;
    size_t next_alike = 0;
  };
  struct Repeat {
    size_t length = 0;  // Of one round.
    size_t rounds = 0;

    size_t steps() const { return length * rounds; }
  };

  void tell(size_t from, size_t to) {
    while (from < to) {
      const Repeat repeat = repeat_at(from, to);
      if (repeat.rounds == 0) {
        const Step& step = *items_[from++].step;
        tell_({kind_of(step), step.moment.time, step.line, sentence_for(step, run_),
               clause_for(step)});
        continue;
      }
      const auto round = [&](size_t n) { return from + n * repeat.length; };
      tell(round(0), round(1));
      tell(round(1), round(2));
      fold(round(2), {repeat.length, repeat.rounds - 3});
      tell(round(repeat.rounds - 1), round(repeat.rounds));
      from += repeat.steps();
    }
  }

  // The one that covers most, of those that start here.
  Repeat repeat_at(size_t from, size_t to) const {
    Repeat best;
    size_t next = items_[from].next_alike;
    for (int tried = 0; tried < kMostRoundsTried && next < to && next - from <= kLongestRound;
         ++tried, next = items_[next].next_alike) {
      const size_t length = next - from;
      if (best.rounds > 0 && next + length <= from + best.steps()) continue;
      size_t end = next;
      while (end < to && items_[end].shape == items_[end - length].shape) ++end;
      const Repeat found{length, (end - from) / length};
      const bool is_long =
          found.rounds >= kFewestRounds && found.steps() - 3 * length >= kFewestFolded;
      if (is_long && found.steps() > best.steps()) best = found;
    }
    return best;
  }

  void fold(size_t from, Repeat hidden) const {
    const auto time = [&](size_t i) { return items_[i].step->moment.time; };
    const Duration period = time(from) - time(from - hidden.length);
    bool is_even = !period.is_zero();
    for (size_t i = from; i < from + hidden.steps(); i += hidden.length) {
      is_even = is_even && time(i) - time(i - hidden.length) == period;
    }
    const Instant last = time(from + hidden.steps() - 1);
    tell_({Sentence::Kind::fold, time(from), 0,
           fmt::format("{} {} more times{}{}.",
                       hidden.length == 1 ? "The last step repeats"
                                          : fmt::format("The last {} steps repeat", hidden.length),
                       hidden.rounds, is_even ? ", every " + format_duration(period) : "",
                       last > time(from) ? ", up to " + format_time(last) : "")});
  }

  const Story& run_;
  const std::function<void(const Sentence&)>& tell_;
  std::vector<Item> items_;
};

}  // namespace

void explain(const Story& run, const std::function<void(const Sentence&)>& tell) {
  Explainer(run, tell).tell_all();
}

}  // namespace timersim
