#include "tools/exec/time_stamps.h"

#include <algorithm>

#include "tools/exec/real/stops.h"

namespace timersim::exec {
namespace {

constexpr Duration kCoarsestStamp = 2_s;  // FAT's.
constexpr Duration kYear = 1_s * (365 * 86'400);
constexpr size_t kMostInstants = 1 << 20;

}  // namespace

TimeStamps::TimeStamps(ClockDesk& desk, Duration start)
    : desk_(desk), start_(start), real_start_(real_time(CLOCK_REALTIME)) {}

void TimeStamps::note(FileId file, std::initializer_list<Stamp> stamps) {
  const bool only_reads = stamps.size() == 1 && *stamps.begin() == Stamp::access;
  const Duration now = desk_.stamp(!only_reads && std::exchange(unseen_, file) != file);
  auto& records = files_[file];
  for (const Stamp which : stamps) records[static_cast<size_t>(which)] = Record{now};
}

void TimeStamps::note_creation(FileId file) {
  note(file, {Stamp::access, Stamp::modification, Stamp::change, Stamp::birth});
}

void TimeStamps::note_given(FileId file, Stamp which, Duration time) {
  files_[file][static_cast<size_t>(which)] = Record{.shown = time, .is_given = true};
}

Duration TimeStamps::of(FileId file, Stamp which, Duration real) {
  if (unseen_ == file) unseen_.reset();
  if (const auto found = files_.find(file); found != files_.end()) {
    if (std::optional<Record>& record = found->second[static_cast<size_t>(which)]) {
      const bool was_set = record->is_given || real >= real_start_ - kCoarsestStamp;
      if (!record->real && was_set) record->real = real;
      if (record->real == real) return record->shown;
    }
  }
  if (is_from_before_the_run(real)) return of_older_file(real);
  if (real > real_time(CLOCK_REALTIME)) return real;  // Someone has chosen it.
  // A change that the tracer has not seen, such as one from outside or through mmap, dates from
  // now.
  const Record record{desk_.stamp(false), real};
  files_[file][static_cast<size_t>(which)] = record;
  return record.shown;
}

// A run that starts in the past must not find files from its future, nor any out of order. Those of
// the last year keep their age, and those from two years before its start keep their date. The rest
// are squeezed in between.
Duration TimeStamps::of_older_file(Duration real) const {
  const Duration shift = real_start_ - start_;
  const Duration floor = start_ - kYear * 2;
  if (shift < kCoarsestStamp || real <= floor) return real;
  if (real >= real_start_ - kYear) return real - shift;
  const __int128 scaled = __int128{(real - floor).ns()} * kYear.ns() / (kYear + shift).ns();
  return floor + Duration(static_cast<int64_t>(scaled));
}

void TimeStamps::note_instant(Duration time_of_day) {
  if (!instants_.empty() && instants_.back().second == time_of_day) return;
  if (instants_.size() == kMostInstants) instants_.pop_front();
  instants_.emplace_back(real_time(CLOCK_REALTIME), time_of_day);
}

Duration TimeStamps::of_packet(Duration real) const {
  if (instants_.empty()) return desk_.stamp(false);
  const auto later = std::ranges::upper_bound(instants_, std::pair(real, Duration::max()));
  return (later == instants_.begin() ? later : later - 1)->second;
}

}  // namespace timersim::exec
