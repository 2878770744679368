// The ids of processes and threads, which are drawn from one series.
#pragma once

namespace timersim {

enum class Pid : int {};
enum class Tid : int {};

// A process shares its number with its first thread.
constexpr Tid first_thread_of(Pid process) { return Tid{static_cast<int>(process)}; }
constexpr Pid process_led_by(Tid thread) { return Pid{static_cast<int>(thread)}; }

constexpr int number_of(Pid process) { return static_cast<int>(process); }
constexpr int number_of(Tid thread) { return static_cast<int>(thread); }

}  // namespace timersim
