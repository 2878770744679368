// All that a timeline can show, and how each medium shows it. No two differ by colour alone.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace timersim {

// Where there is room for only one, the later wins.
enum class Look : uint8_t {
  // Bars.
  idle,
  asleep,
  armed,
  resting,
  blocked,
  pending,
  stopped,
  in_line,
  computing,
  handler,
  suspended,
  // Marks.
  tick,
  note,
  call,
  sent,
  set,
  unset,
  expiry,
  overrun,
  time_out,
  delivery,
  jump,
  loss,
  cpu_limit,
  clock_step,
  end,
  failure,
};

struct Symbol {
  std::string_view style;  // Its class in chart.css.
  std::string_view name;
  std::string_view character;
  int height = 0;           // Of a bar. 0 makes it a line.
  std::string_view shape;   // Of a mark: an SVG path, relative to its centre.
  std::string_view plural;  // Of a mark that is worth counting.
};

inline constexpr Symbol kSymbols[] = {
    {"idle", "idle", "·"},
    {"asleep", "asleep in a call", "_"},
    {"armed", "armed", "─"},
    {"resting", "waiting to reload", "┄"},
    {"blocked", "blocked", "░", 22},
    {"pending", "pending", "═", 8},
    {"stopped", "stopped", "S", 14},
    {"in-line", "waiting for a CPU", "~", 14},
    {"computing", "computing", "█", 10},
    {"handler", "in a handler", "H", 18},
    {"suspended", "suspended", "z", 22},
    {"tick", "tick", "'", 0, "m0-5v10"},
    {"note", "note", "*", 0, "m-2.5 10a2.5 2.5 0 1 0 5 0a2.5 2.5 0 1 0-5 0"},
    {"call", "call", "|", 0, "m0-7v14"},
    {"sent", "sent", "↑", 0, "m-4 13l4-7 4 7z"},
    {"set", "set", "[", 0, "m4-8h-4v16h4"},
    {"unset", "disarmed", "]", 0, "m-4-8h4v16h-4"},
    {"expiry", "expiry", "●", 0, "m-6 0a6 6 0 1 0 12 0a6 6 0 1 0-12 0", "expiries"},
    {"overrun", "overrun", "○", 0, "m-5.5 0a5.5 5.5 0 1 0 11 0a5.5 5.5 0 1 0-11 0", "overruns"},
    {"time-out", "time-out", "T", 0, "m-5-7h10l-10 14h10z"},
    {"delivery", "delivery", "▼", 0, "m-7-7h14l-7 13z", "deliveries"},
    {"jump", "jump out", "↩", 0, "m0 7q8 0 8-15m-4 4l4-4 3 5"},
    {"loss", "loss", "×", 0, "m-5.5-5.5l11 11m0-11l-11 11", "losses"},
    {"cpu-limit", "CPU limit", "L", 0, "m-2-12v24m4 0v-24"},
    {"clock-step", "clock set", "◆", 0, "m0-8l7 8-7 8-7-8z"},
    {"end", "end", "■", 0, "m-5-5h10v10h-10z"},
    {"failure", "failed", "!", 0, "m0-10l10 18h-20zm0 6v6m0 2v2"},
};
static_assert(std::size(kSymbols) == static_cast<size_t>(Look::failure) + 1);

constexpr const Symbol& symbol_of(Look look) { return kSymbols[static_cast<size_t>(look)]; }

}  // namespace timersim
