// The time stamps that the real kernel puts on files, IPC objects and packets, as the program is to
// see them. Nothing on disk is changed: the tracer remembers when each change was made in the run.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <initializer_list>
#include <map>
#include <optional>
#include <utility>

#include "sim/time.h"
#include "tools/exec/clock_desk.h"
#include "tools/exec/real/procfs.h"

namespace timersim::exec {

enum class Stamp : uint8_t { access, modification, change, birth };

// Times of day are durations since 1970.
class TimeStamps {
 public:
  TimeStamps(ClockDesk& desk, Duration start);

  // The real kernel is setting these now, or may be.
  void note(FileId file, std::initializer_list<Stamp> stamps);
  void note_write(FileId file) { note(file, {Stamp::modification, Stamp::change}); }
  void note_creation(FileId file);
  // The program has chosen this one itself.
  void note_given(FileId file, Stamp which, Duration time);

  // What to show in place of `real`.
  Duration of(FileId file, Stamp which, Duration real);
  bool is_from_before_the_run(Duration real) const { return real <= real_start_; }

  // A packet's stamp is exact, so it is enough to know when each instant really began.
  void note_instant(Duration time_of_day);
  Duration of_packet(Duration real) const;

 private:
  struct Record {
    Duration shown;
    std::optional<Duration> real;  // Not known until the program first looks.
    bool is_given = false;
  };

  Duration of_older_file(Duration real) const;

  ClockDesk& desk_;
  const Duration start_;
  const Duration real_start_;
  std::map<FileId, std::array<std::optional<Record>, 4>> files_;
  std::optional<FileId>
      unseen_;  // The last file to be changed, unless it has been looked at since.
  std::deque<std::pair<Duration, Duration>> instants_;  // Real, and shown.
};

}  // namespace timersim::exec
