#include "sim/timing_wheel.h"

#include <algorithm>
#include <bit>
#include <span>
#include <utility>

#include "sim/prefetch.h"

namespace timersim {
namespace {

using Entry = TimingWheel::Entry;

constexpr size_t kFewEntries = 32;
// So small a part of the wheel is used up before many new entries can fall within it.
constexpr size_t kSmallShare = 16;

constexpr uint64_t kSign = uint64_t{1} << 63;

// Counted from the least time there is.
uint64_t unsigned_time(const Entry& entry) {
  return static_cast<uint64_t>(entry.key.time.since_zero().ns()) ^ kSign;
}

// An insertion sort, unless the entries turn out to be far from their places.
void finish_sorting(std::span<Entry> run) {
  for (auto next = run.begin() + 1; next != run.end(); ++next) {
    if (!TimingWheel::kIsLater(*next, next[-1])) continue;
    const Entry entry = *next;
    auto hole = next;
    for (; hole != run.begin() && TimingWheel::kIsLater(entry, hole[-1]); --hole) *hole = hole[-1];
    *hole = entry;
    if (std::cmp_greater(next - hole, kFewEntries)) {
      return std::sort(run.begin(), run.end(), TimingWheel::kIsLater);
    }
  }
}

}  // namespace

// Chunks are recycled one by one, so that spreading a bucket needs no more of them.
template <typename Visit>
void TimingWheel::for_each(const Bucket& bucket, Then then, Visit visit) {
  Chunk* chunk = bucket.first;
  for (size_t left = bucket.size(); left > 0;) {
    Chunk* const next = chunk->next;
    if (left > kChunkSize) prefetch(next, next + 1);
    const size_t here = std::min(left, kChunkSize);
    for (const Entry& entry : std::span(chunk->entries).first(here)) visit(entry);
    if (then == Then::recycle) chunk->next = std::exchange(spare_chunks_, chunk);
    chunk = next;
    left -= here;
  }
}

inline void TimingWheel::file(const Entry& entry) {
  const uint64_t grains = unsigned_time(entry) >> kGrainBits;
  const unsigned level = (63U ^ std::countl_zero((grains ^ hand_) | 1)) / kDigitBits;
  const unsigned place = level * kBase + (grains >> level * kDigitBits) % kBase;
  Bucket& bucket = buckets_[place];
  if (bucket.room == bucket.room_end) add_chunk(place);
  *bucket.room++ = entry;
}

void TimingWheel::file_arrivals() {
  for (const Entry& entry : std::span(arrivals_).first(arrival_count_)) file(entry);
  filed_count_ += std::exchange(arrival_count_, 0);
}

Instant TimingWheel::take_earliest(std::vector<Entry>& run) {
  file_arrivals();
  const size_t most = std::max(kFewEntries, filed_count_ / kSmallShare);
  unsigned place = first_place();
  while (place >= kBase && buckets_[place].size() > most) {
    for_each(detach(place), Then::recycle, [this](const Entry& entry) { file(entry); });
    place = first_place();
  }
  const unsigned width = place / kBase * kDigitBits + kGrainBits;
  sort_roughly(detach(place), width, run);
  finish_sorting(run);
  filed_count_ -= run.size();
  const uint64_t end = (hand_ << kGrainBits) + (uint64_t{1} << width) - 1;
  return Instant(Duration(static_cast<int64_t>(end ^ kSign)));
}

void TimingWheel::take_all(std::vector<Entry>& all) {
  file_arrivals();
  while (filed_count_ > 0) {
    const Bucket bucket = detach(first_place());
    filed_count_ -= bucket.size();
    for_each(bucket, Then::recycle, [&](const Entry& entry) { all.push_back(entry); });
  }
  hand_ = 0;
}

void TimingWheel::add_chunk(unsigned place) {
  Chunk* const chunk = spare_chunks_ != nullptr ? std::exchange(spare_chunks_, spare_chunks_->next)
                                                : &chunks_.emplace_back();
  Bucket& bucket = buckets_[place];
  if (bucket.first == nullptr) {
    places_in_use_[place / 64] |= uint64_t{1} << place % 64;
    bucket.first = chunk;
    chunk->bucket_capacity = 0;
  } else {
    bucket.first->last->next = chunk;
  }
  bucket.first->last = chunk;
  bucket.first->bucket_capacity += kChunkSize;
  bucket.room = chunk->entries.data();
  bucket.room_end = bucket.room + kChunkSize;
}

unsigned TimingWheel::first_place() const {
  unsigned word = 0;
  while (places_in_use_[word] == 0) ++word;
  return word * 64 + std::countr_zero(places_in_use_[word]);
}

// Moves the hand to the bucket's start.
TimingWheel::Bucket TimingWheel::detach(unsigned place) {
  places_in_use_[place / 64] &= ~(uint64_t{1} << place % 64);
  const unsigned shift = place / kBase * kDigitBits;
  hand_ = ((hand_ >> shift) / kBase * kBase + place % kBase) << shift;
  return std::exchange(buckets_[place], {});
}

// A counting sort on the top of the `width` bits in which the times differ, with a few bins to an
// entry. It compares nothing, so it has no branch that could be guessed wrong.
void TimingWheel::sort_roughly(const Bucket& bucket, unsigned width, std::vector<Entry>& run) {
  const unsigned bits = std::min<unsigned>(width, std::bit_width(bucket.size()) + 1);
  bins_.assign(size_t{1} << bits, 0);
  const auto bin_of = [bins = bins_.data(), start = hand_ << kGrainBits,
                       shift = width - bits](const Entry& entry) -> uint32_t& {
    return bins[(unsigned_time(entry) - start) >> shift];
  };
  for_each(bucket, Then::keep, [&](const Entry& entry) { ++bin_of(entry); });
  auto end = static_cast<uint32_t>(bucket.size());
  for (uint32_t& bin : bins_) end -= std::exchange(bin, end);
  run.resize(bucket.size());
  for_each(bucket, Then::recycle,
           [&, places = run.data()](const Entry& entry) { places[--bin_of(entry)] = entry; });
}

}  // namespace timersim
