#include "sim/event_queue.h"

#include <gtest/gtest.h>

#include <map>
#include <random>
#include <vector>

namespace timersim {
namespace {

struct Marker : Event {
  void expire() override {}
};

TEST(EventQueue, OrdersByTimeAndThenByArming) {
  EventQueue queue;
  Marker late, second, first;
  queue.schedule(late, {Instant(2_ns), 0});
  queue.schedule(second, {Instant(1_ns), 2});
  queue.schedule(first, {Instant(1_ns), 1});
  EXPECT_EQ(&queue.pop(), &first);
  EXPECT_EQ(&queue.pop(), &second);
  EXPECT_EQ(&queue.pop(), &late);
  EXPECT_TRUE(queue.empty());
}

TEST(EventQueue, SchedulingMovesAnEventOutOfItsOtherQueue) {
  EventQueue from, to;
  Marker event;
  from.schedule(event, {});
  to.schedule(event, {});
  EXPECT_TRUE(from.empty());
  EXPECT_EQ(&to.pop(), &event);
}

TEST(EventQueue, AnEventAndItsQueueMayEachOutliveTheOther) {
  Marker survivor;
  {
    EventQueue queue;
    {
      Marker brief;
      queue.schedule(brief, {});
    }
    EXPECT_TRUE(queue.empty());
    queue.schedule(survivor, {});
  }
  EXPECT_FALSE(survivor.is_scheduled());
}

TEST(EventQueue, CanBeUsedAgainOnceCleared) {
  std::vector<Marker> events(100);
  EventQueue queue;
  for (uint64_t i = 0; i < events.size(); ++i)
    queue.schedule(events[i], {Instant(1_s * static_cast<int64_t>(i)), i});
  events[50].cancel();
  queue.clear();
  EXPECT_TRUE(queue.empty());
  EXPECT_FALSE(events.back().is_scheduled());
  queue.schedule(events[50], {Instant(50_s), 50});
  EXPECT_EQ(&queue.pop(), &events[50]);
}

// Draws a time, given that of the last event to be popped.
using Spread = int64_t (*)(std::mt19937_64& random, int64_t now);

void compare_with_an_ordered_map(size_t count, Spread spread) {
  std::mt19937_64 random(1);
  std::vector<Marker> events(count);
  int64_t now = 0;
  EventQueue queue;
  std::map<EventKey, Event*> model;
  std::map<Event*, EventKey> key_of;

  for (uint64_t order = 0; order < 30'000; ++order) {
    Event* event = &events[random() % events.size()];
    const uint64_t choice = random() % 5;
    const bool is_draining = order / 5000 % 3 == 2;
    const bool pops = (choice == 0 || (is_draining && choice < 4)) && !model.empty();
    if (pops) now = model.begin()->first.time.since_zero().ns();
    if (pops) event = model.begin()->second;
    ASSERT_EQ(event->is_scheduled(), key_of.contains(event));
    if (const auto old = key_of.extract(event)) model.erase(old.mapped());

    if (pops) {
      ASSERT_EQ(&queue.pop(), event);
    } else if (choice == 1) {
      event->cancel();
    } else {
      const EventKey key{Instant(Duration(spread(random, now))), order};
      queue.schedule(*event, key);
      model[key_of[event] = key] = event;
    }
    ASSERT_EQ(queue.empty(), model.empty());
    ASSERT_TRUE(model.empty() || queue.first_key() == model.begin()->first);
  }
}

TEST(EventQueue, AgreesWithAnOrderedMap) {
  const Spread spreads[] = {
      // Many keys differ only in their order.
      [](auto& random, int64_t) { return static_cast<int64_t>(random() % 50); },
      [](auto& random, int64_t now) { return now + static_cast<int64_t>(random() % 100'000'000); },
      // Any magnitude and either sign, so that time goes back too.
      [](auto& random, int64_t) {
        const auto any = static_cast<int64_t>(random());
        return any >> random() % 64;
      },
      [](auto& random, int64_t) { return random() % 2 == 0 ? INT64_MAX : INT64_MIN; },
  };
  for (const size_t count : {10, 200, 10'000}) {
    for (const Spread spread : spreads)
      ASSERT_NO_FATAL_FAILURE(compare_with_an_ordered_map(count, spread));
  }
}

struct Preparing : Marker {
  void prepare() const override { is_prepared = true; }
  mutable bool is_prepared = false;
};

void schedule_a_microsecond_apart(EventQueue& queue, std::vector<Preparing>& events) {
  for (uint64_t i = 0; i < events.size(); ++i)
    queue.schedule(events[i], {Instant(1_us * static_cast<int64_t>(i)), i});
}

TEST(EventQueue, ALongQueuePreparesEventsBeforeTheyAreDue) {
  std::vector<Preparing> events(20'000);
  EventQueue queue;
  schedule_a_microsecond_apart(queue, events);
  for (int i = 0; i < 10'000; ++i) queue.pop();
  EXPECT_TRUE(events[10'000].is_prepared);
  EXPECT_FALSE(events.back().is_prepared);
}

// It may have been destroyed.
TEST(EventQueue, NeverPreparesACancelledEvent) {
  std::vector<Preparing> events(20'000);
  EventQueue queue;
  schedule_a_microsecond_apart(queue, events);
  for (size_t i = 0; i < events.size(); i += 701) {
    events[i].cancel();
    events[i].is_prepared = false;
  }
  while (!queue.empty()) queue.pop();
  for (size_t i = 0; i < events.size(); i += 701) EXPECT_FALSE(events[i].is_prepared) << i;
}

TEST(EventQueue, AnEventMayComeBackWithAKeyThatItHadBefore) {
  for (const int times : {1, 100}) {
    Marker first, again;
    EventQueue queue;
    queue.schedule(first, {Instant(1_ns), 0});
    for (int i = 0; i <= times; ++i) queue.schedule(again, {Instant(2_ns), 1});
    EXPECT_EQ(&queue.pop(), &first);
    EXPECT_EQ(&queue.pop(), &again);
    EXPECT_TRUE(queue.empty());
  }
}

}  // namespace
}  // namespace timersim
