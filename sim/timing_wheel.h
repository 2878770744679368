// Sorts entries by time, lazily: a radix sort that is carried out only at the front.
#pragma once

#include <array>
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

// Times are counted in grains, and read as digits in base 256. An entry is filed under the highest
// digit in which its time differs from the hand, so the first bucket of the lowest level has the
// earliest entries. When the hand reaches a full bucket, that is spread over the levels below.
class TimingWheel {
 public:
  struct Entry {
    EventKey key;
    Event* event;
  };
  static constexpr auto kIsLater = [](const Entry& a, const Entry& b) { return b.key < a.key; };

  size_t size() const { return filed_count_ + arrival_count_; }

  // It must be later than what take_earliest() last gave.
  void add(const Entry& entry) {
    if (arrival_count_ == arrivals_.size()) file_arrivals();
    arrivals_[arrival_count_++] = entry;
  }

  // Moves the earliest entries to the empty `run`, earliest last: a small share of the wheel, or
  // else all of one grain. Gives the time up to which none is left. The wheel must not be empty.
  Instant take_earliest(std::vector<Entry>& run);
  // Appends every entry, in no order. The wheel can then be given any time again.
  void take_all(std::vector<Entry>& all);

 private:
  // A grain is 16 ns. One level then has buckets of 1 ms and spans 268 ms, so the timers that
  // programs set most are filed only once.
  static constexpr unsigned kGrainBits = 4;
  static constexpr unsigned kDigitBits = 8;
  static constexpr unsigned kBase = 1 << kDigitBits;
  static constexpr unsigned kBuckets = 64 / kDigitBits * kBase;
  static constexpr size_t kChunkSize = 32;

  // All buckets share one pool of these.
  struct Chunk {
    Chunk* next;
    Chunk* last;  // This and the next are kept in a bucket's first chunk.
    size_t bucket_capacity;
    std::array<Entry, kChunkSize> entries;
  };
  // Oldest first, so that the entries of one instant are already in their order.
  struct Bucket {
    size_t size() const { return first->bucket_capacity - static_cast<size_t>(room_end - room); }

    Entry* room = nullptr;  // What is left of the last chunk.
    Entry* room_end = nullptr;
    Chunk* first = nullptr;
  };

  void file_arrivals();
  void file(const Entry& entry);
  void add_chunk(unsigned place);
  enum class Then : bool { keep, recycle };
  template <typename Visit>
  void for_each(const Bucket& bucket, Then then, Visit visit);
  unsigned first_place() const;
  Bucket detach(unsigned place);
  void sort_roughly(const Bucket& bucket, unsigned width, std::vector<Entry>& run);

  uint64_t hand_ = 0;  // In grains. No entry is earlier.
  // Filing an entry is one long chain of dependent steps. In a batch, the chains overlap.
  size_t arrival_count_ = 0;
  std::array<Entry, 64> arrivals_;
  size_t filed_count_ = 0;
  std::array<uint64_t, kBuckets / 64> places_in_use_{};  // A bit for each bucket.
  std::array<Bucket, kBuckets> buckets_{};               // By level, and then by digit.
  Chunk* spare_chunks_ = nullptr;
  std::deque<Chunk> chunks_;
  std::vector<uint32_t> bins_;  // For sort_roughly().
};

}  // namespace timersim
