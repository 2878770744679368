// Sorts entries by time, roughly and lazily: a radix sort that is carried out only at the front.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <deque>
#include <span>
#include <utility>

#include "sim/prefetch.h"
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

// Times are read as digits in base 64. An entry is filed under the highest digit in which its time
// differs from the hand, so the first bucket of the lowest level has the earliest entries. When the
// hand reaches a full bucket, that is spread over the levels below.
class TimingWheel {
 public:
  struct Entry {
    EventKey key;
    uint32_t ticket;
    bool is_foreseen = false;
  };

  bool empty() const { return levels_in_use_ == 0; }
  // What has been taken was no later than this, and what is added must be later.
  Instant horizon() const { return horizon_; }
  // Lets an empty wheel take any time again.
  void rewind() { hand_ = 0; }

  void add(const Entry& entry) {
    const uint64_t time = digits_of(entry.key.time);
    const unsigned level = (std::bit_width((time ^ hand_) | 1) - 1) / kDigitBits;
    const unsigned digit = (time >> level * kDigitBits) % kBase;
    Bucket& bucket = buckets_[level][digit];
    if (bucket.room == 0) add_chunk(bucket);
    bucket.chunks->entries[--bucket.room] = entry;
    digits_in_use_[level] |= uint64_t{1} << digit;
    levels_in_use_ |= 1U << level;
  }

  // Gives up the earliest entries, as spans in no order: a few, or else all of one instant. It must
  // not be empty. On the way, `foresee` may be shown some dozens of entries that are about to be
  // taken. If it gives true, it is not shown them again.
  template <typename Take, typename Foresee>
  void take_earliest(Take take, Foresee foresee) {
    while (true) {
      const unsigned level = std::countr_zero(levels_in_use_);
      const Bucket bucket = detach_first_bucket(level);
      const std::span newest = bucket.newest();
      const bool is_one_chunk = bucket.chunks->next == nullptr;
      if (is_one_chunk && !newest.back().is_foreseen && foresee(newest)) {
        for (Entry& entry : newest) entry.is_foreseen = true;
      }
      if (level == 0 || (is_one_chunk && newest.size() <= kFewEntries)) return drain(bucket, take);
      drain(bucket, [this](std::span<const Entry> entries) {
        for (const Entry& entry : entries) add(entry);
      });
    }
  }

 private:
  static constexpr unsigned kDigitBits = 6;
  static constexpr unsigned kBase = 1 << kDigitBits;
  static constexpr unsigned kLevels = 64 / kDigitBits + 1;
  static constexpr unsigned kFewEntries = 16;
  static constexpr uint64_t kSign = uint64_t{1} << 63;

  // All buckets share one pool of these.
  struct Chunk {
    Chunk* next;
    std::array<Entry, 42> entries;  // Makes a kilobyte.
  };
  // Its first chunk fills from the back, and the others are full.
  struct Bucket {
    std::span<Entry> newest() const { return std::span<Entry>(chunks->entries).subspan(room); }

    Chunk* chunks = nullptr;
    size_t room = 0;
  };

  static uint64_t digits_of(Instant time) {
    return static_cast<uint64_t>(time.since_zero().ns()) ^ kSign;
  }

  // Moves the hand to the bucket's start, and the horizon to its end.
  Bucket detach_first_bucket(unsigned level) {
    const unsigned digit = std::countr_zero(digits_in_use_[level]);
    digits_in_use_[level] &= digits_in_use_[level] - 1;
    if (digits_in_use_[level] == 0) levels_in_use_ &= ~(1U << level);
    const unsigned shift = level * kDigitBits;
    hand_ = ((hand_ >> shift) / kBase * kBase + digit) << shift;
    horizon_ =
        Instant(Duration(static_cast<int64_t>((hand_ + (uint64_t{1} << shift) - 1) ^ kSign)));
    return std::exchange(buckets_[level][digit], {});
  }

  template <typename Take>
  void drain(Bucket bucket, Take take) {
    while (bucket.chunks != nullptr) {
      if (const Chunk* const next = bucket.chunks->next) prefetch(next, next + 1);
      take(bucket.newest());
      Chunk* const rest = std::exchange(bucket.chunks->next, spare_chunks_);
      spare_chunks_ = std::exchange(bucket, {rest}).chunks;
    }
  }

  void add_chunk(Bucket& bucket) {
    Chunk* const chunk = spare_chunks_ != nullptr
                             ? std::exchange(spare_chunks_, spare_chunks_->next)
                             : &chunks_.emplace_back();
    chunk->next = bucket.chunks;
    bucket = {chunk, chunk->entries.size()};
  }

  uint64_t hand_ = 0;  // No entry is earlier.
  Instant horizon_;
  uint32_t levels_in_use_ = 0;
  std::array<uint64_t, kLevels> digits_in_use_{};
  std::array<std::array<Bucket, kBase>, kLevels> buckets_{};
  Chunk* spare_chunks_ = nullptr;
  std::deque<Chunk> chunks_;
};

}  // namespace timersim
