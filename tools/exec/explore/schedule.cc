#include "tools/exec/explore/schedule.h"

#include <fmt/format.h>
#include <sys/syscall.h>

#include <algorithm>
#include <charconv>
#include <optional>

#include "tools/language/encoding.h"

namespace timersim::exec {
namespace {

constexpr int64_t kTokenVersion = 1;

// A history leaves out the calls that vary with the C library and the environment.
// clang-format off
constexpr int kCallsInHistory[] = {
    SYS_alarm, SYS_setitimer, SYS_timer_create, SYS_timer_settime, SYS_timer_getoverrun,
    SYS_timer_delete, SYS_timerfd_create, SYS_timerfd_settime, SYS_nanosleep, SYS_clock_nanosleep,
    SYS_pause, SYS_rt_sigprocmask, SYS_rt_sigsuspend, SYS_rt_sigtimedwait, SYS_rt_sigreturn,
    SYS_kill, SYS_tgkill, SYS_clone, SYS_fork, SYS_vfork, SYS_wait4, SYS_waitid,
};
// clang-format on

// A letter, and then numbers with dots between them.
struct TokenPart {
  char letter = 0;
  std::vector<int64_t> numbers;

  bool is(std::string_view letters, size_t count) const {
    return letters.find(letter) != std::string_view::npos && numbers.size() == count;
  }
};

TokenPart parse_part(std::string_view text) {
  if (text.empty()) return {};
  TokenPart part{text.front()};
  const char* const end = text.data() + text.size();
  for (const char* place = text.data(); place != end;) {
    const auto [after, error] = std::from_chars(place + 1, end, part.numbers.emplace_back());
    if (error != std::errc() || (after != end && *after != '.')) return {};
    place = after;
  }
  return part;
}

}  // namespace

int64_t lineage_of_child(int64_t parent, int64_t nth) {
  return (parent * 1000 + nth) % 999'999'937;
}

int64_t history_after(int64_t history, int64_t call) {
  if (std::ranges::count(kCallsInHistory, call) == 0) return history;
  return (history * 331 + call) % 65'521 + 1;
}

int64_t mark_of(uint64_t address, uint32_t code) {
  return static_cast<int64_t>(address % 4096 + uint64_t{code % 4093} * 4096);
}

std::string format_token(const Token& token) {
  std::string text = fmt::format("v{}-{}{}", kTokenVersion, static_cast<char>(token.outcome.kind),
                                 token.outcome.value);
  if (token.skips_loops) text += "-l1";
  for (const auto& [at, answer, history] : token.schedule) {
    text += fmt::format("-{}{}.{}.{}.{}.{}.{}.{}", static_cast<char>(at.kind), at.thread, at.call,
                        at.count, at.mark, at.visit, answer, history);
  }
  return text;
}

tl::expected<Token, std::string> parse_token(std::string_view text) {
  std::vector<std::string_view> words;
  for (size_t start = 0; start <= text.size(); start += words.back().size() + 1) {
    words.push_back(text.substr(start, text.find('-', start) - start));
  }
  const auto mistake = [](const std::string& why) { return tl::unexpected(why); };
  const TokenPart version = parse_part(words.front());
  if (!version.is("v", 1) || words.size() < 2) {
    return mistake(fmt::format("'{}' is not a token that --explore prints", printable(text)));
  }
  if (version.numbers[0] != kTokenVersion) {
    return mistake(fmt::format("the token is of version {}, and this timersim reads version {}",
                               version.numbers[0], kTokenVersion));
  }
  Token token;
  for (size_t i = 1; i < words.size(); ++i) {
    const TokenPart part = parse_part(words[i]);
    const std::vector<int64_t>& n = part.numbers;
    if (i == 1 && part.is("xkdnu", 1)) {
      token.outcome = {static_cast<Outcome::Kind>(part.letter), n[0]};
    } else if (i == 2 && words[i] == "l1") {
      token.skips_loops = true;
    } else if (i > 1 && part.is("bawicetr", 7) && n[5] > 0 && n[6] > 0) {
      const Point point = {static_cast<Point::Kind>(part.letter), n[0], n[1], n[2], n[3], n[4]};
      token.schedule.push_back({point, n[5], n[6]});
    } else {
      return mistake(fmt::format("the token is damaged or cut short at '{}'", printable(words[i])));
    }
  }
  return token;
}

}  // namespace timersim::exec
