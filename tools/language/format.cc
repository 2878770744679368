#include "tools/language/format.h"

#include <fmt/format.h>

#include "tools/language/vocabulary.h"

namespace timersim {

std::string format_integer(Number number) { return fmt::format("{}", number); }

std::string format_duration(Number nanoseconds) {
  if (nanoseconds == 0) return "0";
  if (nanoseconds < 0) return "-" + format_duration(-nanoseconds);
  constexpr std::string_view kUnits[] = {"ns", "us", "ms", "s"};
  size_t unit = 0;
  Number scale = 1;
  for (; unit + 1 < std::size(kUnits) && nanoseconds >= scale * 1000; ++unit) scale *= 1000;

  std::string text = format_integer(nanoseconds / scale);
  if (nanoseconds % scale != 0) {
    text += "." + format_integer(scale + nanoseconds % scale).substr(1);
    text.erase(text.find_last_not_of('0') + 1);
  }
  return text.append(kUnits[unit]);
}

std::string format_signal_set(SignalSet set, const SignalTable& signals) {
  std::string text;
  set.for_each(
      [&](Signal signal) { text += (text.empty() ? "" : ", ") + signals.name_of(signal); });
  return "[" + text + "]";
}

std::string format_value(Type type, Number value, const Profile& profile, Duration clock_start) {
  switch (type) {
    case Type::seconds: return format_integer(value / (1_s).ns());
    case Type::nanoseconds:  // A small one may be a plain answer, such as prctl's 1 for "on".
      return value < (1_us).ns() ? format_integer(value) : format_duration(value);
    case Type::rlimit:
      return value == ResourceLimit::kInfinity ? "RLIM_INFINITY" : format_integer(value);
    case Type::microseconds:
    case Type::duration: return format_duration(value);
    case Type::reading: {
      const Number offset = value - clock_start.ns();
      if (clock_start.is_zero()) return format_duration(value);
      return offset == 0 ? "start" : (offset > 0 ? "start+" : "start") + format_duration(offset);
    }
    case Type::signal_set:
      return format_signal_set(SignalSet::from_bits(static_cast<SignalSet::Bits>(value)),
                               profile.signals());
    case Type::signal:
    case Type::signal_code: return constant_name(type, static_cast<int64_t>(value), profile);
    default: return format_integer(value);
  }
}

}  // namespace timersim
