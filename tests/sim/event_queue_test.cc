#include "sim/event_queue.h"

#include <gtest/gtest.h>

#include <array>
#include <map>
#include <random>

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

TEST(EventQueue, AgreesWithAnOrderedMap) {
  std::mt19937_64 random(1);
  std::array<Marker, 200> events;  // Enough for a heap of four levels.
  EventQueue queue;
  std::map<EventKey, Event*> model;
  std::map<Event*, EventKey> key_of;

  for (uint64_t order = 0; order < 20'000; ++order) {
    Event* event = &events[random() % events.size()];
    const uint64_t choice = random() % 5;
    const bool pops = choice == 0 && !model.empty();
    if (pops) event = model.begin()->second;
    ASSERT_EQ(event->is_scheduled(), key_of.contains(event));
    if (const auto old = key_of.extract(event)) model.erase(old.mapped());

    if (pops) {
      ASSERT_EQ(&queue.pop(), event);
    } else if (choice == 1) {
      event->cancel();
    } else {
      // Few distinct times, so that many keys differ only in their order.
      const EventKey key{Instant(1_ns * static_cast<int64_t>(random() % 50)), order};
      queue.schedule(*event, key);
      model[key_of[event] = key] = event;
    }
    ASSERT_EQ(queue.empty(), model.empty());
    ASSERT_TRUE(model.empty() || queue.first_key() == model.begin()->first);
  }
}

}  // namespace
}  // namespace timersim
