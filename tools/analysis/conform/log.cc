#include "tools/analysis/conform/log.h"

#include <algorithm>
#include <boost/json/parse.hpp>
#include <charconv>
#include <optional>

namespace timersim {
namespace {

constexpr std::string_view kEntryStart = R"({"timersim":1,)";
constexpr size_t kLongestEntry = 4096;

// Entries are plain ASCII. Dropping all else removes colours, and also decodes UTF-16.
std::string plain_lines(std::string_view bytes) {
  std::string text;
  for (size_t i = 0; i < bytes.size(); ++i) {
    const char c = bytes[i];
    if (bytes.substr(i).starts_with("\x1b[")) {
      i = std::min(bytes.find_first_not_of("0123456789;?", i + 2), bytes.size());
    } else if (c == '\n' || (c >= ' ' && c <= '~')) {
      text += c;
    }
  }
  return text;
}

// Where a kernel's message begins, as in "[   12.345678] eth0: link up", or else the line's end.
size_t kernel_message_in(std::string_view line) {
  for (size_t open = line.find('['); open != line.npos; open = line.find('[', open + 1)) {
    const std::string_view stamp = line.substr(open + 1, line.find(']', open) - open - 1);
    const bool is_numeric = stamp.find_first_not_of(" .0123456789") == stamp.npos;
    if (is_numeric && stamp.find('.') != stamp.npos) return open;
  }
  return line.size();
}

// Puts an entry together again that a terminal has wrapped, or that a kernel's message has split.
std::string rejoin(std::string_view text) {
  std::string entry;
  while (!text.empty() && entry.find('}') == entry.npos) {
    const std::string_view line = text.substr(0, text.find('\n'));
    entry += line.substr(0, kernel_message_in(line));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
  }
  return entry.substr(0, entry.find('}') + 1);
}

std::optional<LogEntry> read_entry(const std::string& text) try {
  const boost::json::object object = boost::json::parse(text).as_object();
  // The programs print no escapes, and one could carry a control character into a report.
  const auto words = [&](const char* key) {
    std::string word = plain_lines(std::string(object.at(key).as_string()));
    std::erase(word, '\n');
    return word;
  };
  return LogEntry{words("scenario"),
                  words("clauses"),
                  words("verdict"),
                  object.contains("took") ? words("took") : "",
                  words("seen"),
                  object.at("line").to_number<size_t>(),
                  Duration(object.at("tolerance_ns").to_number<int64_t>())};
} catch (const std::exception&) {
  return std::nullopt;
}

size_t last_plan_in(std::string_view text) {
  constexpr std::string_view kPlan = "1..";
  size_t count = 0;
  if (const size_t plan = text.rfind(kPlan); plan != text.npos) {
    std::from_chars(text.data() + plan + kPlan.size(), text.data() + text.size(), count);
  }
  return count;
}

}  // namespace

Log read_log(std::string_view bytes) {
  const std::string plain = plain_lines(bytes);
  const std::string_view text = plain;
  size_t start = text.find(kEntryStart);
  Log log{.planned = last_plan_in(text.substr(0, start))};
  while (start != text.npos) {
    const size_t next = text.find(kEntryStart, start + 1);
    auto entry = read_entry(rejoin(text.substr(start, std::min(next - start, kLongestEntry))));
    if (entry) log.entries.push_back(std::move(*entry));
    start = next;
  }
  return log;
}

}  // namespace timersim
