#include "tools/exec/start_time.h"

#include <charconv>
#include <ctime>
#include <string_view>

#include "tools/exec/real/stops.h"

namespace timersim::exec {
namespace {

constexpr Duration kYear2200 = 7'258'118'400_s;

// Takes a decimal point and its digits off the front, if they are there.
Duration take_fraction(std::string_view& rest) {
  const auto is_digit = [&](size_t i) {
    return i < rest.size() && rest[i] >= '0' && rest[i] <= '9';
  };
  Duration fraction;
  if (!rest.starts_with('.') || !is_digit(1)) return fraction;
  rest.remove_prefix(1);
  for (int64_t unit = (100_ms).ns(); is_digit(0); unit /= 10, rest.remove_prefix(1)) {
    fraction += Duration(unit * (rest[0] - '0'));
  }
  return fraction;
}

std::optional<Duration> parse_seconds(std::string_view text) {
  int64_t seconds = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), seconds);
  text.remove_prefix(end - text.begin());
  const Duration time = 1_s * seconds + take_fraction(text);
  return error == std::errc() && text.empty() ? std::optional(time) : std::nullopt;
}

std::optional<Duration> parse_date(const std::string& text) {
  tm date = {};
  const char* end = nullptr;
  for (const char* format :
       {"%Y-%m-%dT%H:%M:%S", "%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M", "%Y-%m-%d %H:%M", "%Y-%m-%d"}) {
    date = {.tm_isdst = -1};
    end = strptime(text.c_str(), format, &date);
    if (end != nullptr) break;
  }
  if (end == nullptr) return std::nullopt;
  std::string_view zone = end;
  const Duration fraction = take_fraction(zone);
  tm offset = {};
  if (!zone.empty() && strptime(zone.begin(), "%z", &offset) != zone.end()) return std::nullopt;
  // These two turn February 30 into a day in March, and move an hour that daylight saving skips.
  const tm given = date;
  const time_t seconds = zone.empty() ? mktime(&date) : timegm(&date) - offset.tm_gmtoff;
  if (date.tm_mday != given.tm_mday || date.tm_hour != given.tm_hour) return std::nullopt;
  return 1_s * seconds + fraction;
}

}  // namespace

std::optional<Duration> parse_start_time(const std::string& text) {
  if (text == "now") return real_time(CLOCK_REALTIME);
  const std::optional<Duration> time =
      text.starts_with('@') ? parse_seconds(std::string_view(text).substr(1)) : parse_date(text);
  return time && *time >= 0_ns && *time < kYear2200 ? time : std::nullopt;
}

}  // namespace timersim::exec
