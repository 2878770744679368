// Sorts entries by time, lazily: a radix sort that is carried out only at the front.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <vector>

#include "sim/time.h"

namespace timersim {

// An event's place in a queue: by time, then by the order in which events were armed.
struct EventKey {
  Instant time;
  uint64_t order = 0;

  // As one number, which is compared without a branch.
  constexpr __int128 rank() const { return __int128{time.since_zero().ns()} << 64 | order; }
  friend constexpr bool operator==(const EventKey&, const EventKey&) = default;
  friend constexpr bool operator<(const EventKey& a, const EventKey& b) {
    return a.rank() < b.rank();
  }
};

class Event;

// Times are read as digits in base 32. An entry is filed under the highest digit in which its time
// differs from the hand, so the first bucket of the lowest level has the earliest entries. When the
// hand reaches a full bucket, that is spread over the levels below.
class TimingWheel {
 public:
  struct Entry {
    EventKey key;
    Event* event;
  };
  static constexpr auto kIsLater = [](const Entry& a, const Entry& b) { return b.key < a.key; };

  size_t size() const { return size_; }

  // It must be later than what take_earliest() last gave.
  void add(const Entry& entry) {
    ++size_;
    file(entry);
  }

  // Moves the earliest entries to the empty `run`, earliest last: a small share of the wheel, or
  // else all of one instant. Gives the time up to which none is left. The wheel must not be empty.
  Instant take_earliest(std::vector<Entry>& run);
  // Appends every entry, in no order. The wheel can then be given any time again.
  void take_all(std::vector<Entry>& all);

 private:
  static constexpr unsigned kDigitBits = 5;
  static constexpr unsigned kBase = 1 << kDigitBits;
  static constexpr unsigned kLevels = 64 / kDigitBits + 1;
  static constexpr size_t kChunkSize = 32;
  static constexpr uint64_t kSign = uint64_t{1} << 63;

  // All buckets share one pool of these.
  struct Chunk {
    Chunk* next;
    std::array<Entry, kChunkSize> entries;
  };
  // Oldest first, so that the entries of one instant are already in their order.
  struct Bucket {
    template <typename Visit>
    void for_each(Visit visit) const;

    size_t size() const { return capacity - static_cast<size_t>(room_end - room); }

    Entry* room = nullptr;  // What is left of the last chunk.
    Entry* room_end = nullptr;
    Chunk* first = nullptr;
    Chunk* last = nullptr;
    size_t capacity = 0;
  };

  static uint64_t digits_of(const Entry& entry) {
    return static_cast<uint64_t>(entry.key.time.since_zero().ns()) ^ kSign;
  }

  void file(const Entry& entry) {
    const uint64_t time = digits_of(entry);
    const unsigned level =
        static_cast<unsigned>(std::bit_width((time ^ hand_) | 1) - 1) / kDigitBits;
    const unsigned digit = (time >> level * kDigitBits) % kBase;
    Bucket& bucket = buckets_[level * kBase + digit];
    if (bucket.room == bucket.room_end) add_chunk(level, digit);
    *bucket.room++ = entry;
  }

  void add_chunk(unsigned level, unsigned digit);
  void recycle(const Bucket& bucket);
  unsigned lowest_level() const;
  Bucket detach_first_bucket(unsigned level);
  void sort_roughly(const Bucket& bucket, unsigned width, std::vector<Entry>& run);

  uint64_t hand_ = 0;  // No entry is earlier.
  size_t size_ = 0;
  std::array<uint64_t, kLevels> digits_in_use_{};
  std::array<Bucket, size_t{kLevels} * kBase> buckets_{};
  Chunk* spare_chunks_ = nullptr;
  std::deque<Chunk> chunks_;
  std::vector<uint32_t> bins_;  // For sort_roughly().
};

}  // namespace timersim
