#include "sim/timing_wheel.h"

#include <algorithm>
#include <span>
#include <utility>

#include "sim/prefetch.h"

namespace timersim {
namespace {

using Entry = TimingWheel::Entry;

constexpr size_t kFewEntries = 32;
// So small a part of the wheel is used up before many new entries can fall within it.
constexpr size_t kSmallShare = 16;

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

template <typename Visit>
void TimingWheel::Bucket::for_each(Visit visit) const {
  const Chunk* chunk = first;
  for (size_t left = size(); left > 0; chunk = chunk->next) {
    if (chunk != last) prefetch(chunk->next, chunk->next + 1);
    const size_t here = std::min(left, kChunkSize);
    for (const Entry& entry : std::span(chunk->entries).first(here)) visit(entry);
    left -= here;
  }
}

Instant TimingWheel::take_earliest(std::vector<Entry>& run) {
  const size_t most = std::max(kFewEntries, size_ / kSmallShare);
  unsigned level = lowest_level();
  Bucket bucket = detach_first_bucket(level);
  while (level > 0 && bucket.size() > most) {
    bucket.for_each([this](const Entry& entry) { file(entry); });
    recycle(bucket);
    level = lowest_level();
    bucket = detach_first_bucket(level);
  }
  const unsigned width = level * kDigitBits;
  sort_roughly(bucket, width, run);
  finish_sorting(run);
  recycle(bucket);
  size_ -= bucket.size();
  return Instant(Duration(static_cast<int64_t>((hand_ + (uint64_t{1} << width) - 1) ^ kSign)));
}

void TimingWheel::take_all(std::vector<Entry>& all) {
  while (size_ > 0) {
    const Bucket bucket = detach_first_bucket(lowest_level());
    bucket.for_each([&](const Entry& entry) { all.push_back(entry); });
    recycle(bucket);
    size_ -= bucket.size();
  }
  hand_ = 0;
}

void TimingWheel::add_chunk(unsigned level, unsigned digit) {
  Bucket& bucket = buckets_[level * kBase + digit];
  digits_in_use_[level] |= uint64_t{1} << digit;
  Chunk* const chunk = spare_chunks_ != nullptr ? std::exchange(spare_chunks_, spare_chunks_->next)
                                                : &chunks_.emplace_back();
  (bucket.first == nullptr ? bucket.first : bucket.last->next) = chunk;
  bucket.last = chunk;
  bucket.room = chunk->entries.data();
  bucket.room_end = bucket.room + kChunkSize;
  bucket.capacity += kChunkSize;
}

void TimingWheel::recycle(const Bucket& bucket) {
  bucket.last->next = std::exchange(spare_chunks_, bucket.first);
}

unsigned TimingWheel::lowest_level() const {
  unsigned level = 0;
  while (digits_in_use_[level] == 0) ++level;
  return level;
}

// Moves the hand to the bucket's start.
TimingWheel::Bucket TimingWheel::detach_first_bucket(unsigned level) {
  const unsigned digit = std::countr_zero(digits_in_use_[level]);
  digits_in_use_[level] &= digits_in_use_[level] - 1;
  const unsigned shift = level * kDigitBits;
  hand_ = ((hand_ >> shift) / kBase * kBase + digit) << shift;
  return std::exchange(buckets_[level * kBase + digit], {});
}

// A counting sort on the top of the `width` bits in which the times differ, with a few bins to an
// entry. It compares nothing, so it has no branch that could be guessed wrong.
void TimingWheel::sort_roughly(const Bucket& bucket, unsigned width, std::vector<Entry>& run) {
  const unsigned bits = std::min<unsigned>(width, std::bit_width(bucket.size()) + 1);
  bins_.assign(size_t{1} << bits, 0);
  const auto bin_of = [bins = bins_.data(), start = hand_,
                       shift = width - bits](const Entry& entry) -> uint32_t& {
    return bins[(digits_of(entry) - start) >> shift];
  };
  bucket.for_each([&](const Entry& entry) { ++bin_of(entry); });
  auto end = static_cast<uint32_t>(bucket.size());
  for (uint32_t& bin : bins_) end -= std::exchange(bin, end);
  run.resize(bucket.size());
  bucket.for_each(
      [&, places = run.data()](const Entry& entry) { places[--bin_of(entry)] = entry; });
}

}  // namespace timersim
