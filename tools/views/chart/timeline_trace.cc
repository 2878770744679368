// The chart in a terminal: a row of characters for each lane.
#include <algorithm>
#include <map>
#include <set>

#include "tools/language/encoding.h"
#include "tools/language/format.h"
#include "tools/views/chart/chart.h"
#include "tools/views/formats.h"

namespace timersim {
namespace {

constexpr size_t kUsualWidth = 80;
constexpr size_t kLeastWidth = 30;
constexpr std::string_view kPendingAndBlocked = "▓";

// Exactly `width` characters, losing the start of a text that is too long.
std::string fitted(std::string_view text, size_t width) {
  size_t count = character_count(text);
  if (count <= width) return std::string(text) + std::string(width - count, ' ');
  for (; count >= width; --count) {
    do text.remove_prefix(1);
    while (!text.empty() && (text.front() & 0xC0) == 0x80);
  }
  return "…" + std::string(text);
}

class TerminalChart {
 public:
  TerminalChart(const Story& story, const TraceOptions& options, std::ostream& out)
      : story_(story),
        chart_(story),
        style_(options.style),
        out_(out),
        width_(options.width == 0 ? kUsualWidth : std::max(options.width, kLeastWidth)) {
    for (const Lane& lane : chart_.lanes) margin_ = std::max(margin_, character_count(lane.name));
    margin_ = std::min(margin_, width_ / 3);
    columns_ = width_ - margin_ - 1;
  }

  void write() {
    const std::string heading = heading_of(story_.subject());
    out_ << style_.bold(fitted(heading, std::min(width_, character_count(heading)))) << "\n\n";
    write_axis();
    for (const Lane& lane : chart_.lanes) write_row(lane.name, row_of(lane));
    out_ << '\n';
    write_legend();
    for (const Lane& lane : chart_.lanes) {
      const std::string totals = totals_of(lane);
      if (!totals.empty()) write_wrapped(out_, fitted(lane.name, margin_) + " ", totals, width_);
    }
  }

 private:
  double position_of(Instant time) const {
    return chart_.fraction_at(time) * static_cast<double>(columns_ - 1) + 0.5;
  }
  size_t column_of(Instant time) const {
    return std::min(static_cast<size_t>(position_of(time)), columns_ - 1);
  }

  void write_row(std::string_view name, const std::string& row) {
    const std::string line = fitted(name, margin_) + " " + row;
    out_ << line.substr(0, line.find_last_not_of(' ') + 1) << '\n';
  }

  void write_axis() {
    std::string labels;
    std::vector<std::string_view> rule(columns_, "─");
    for (const Instant time : chart_.axis(static_cast<int>(columns_ / 8))) {
      const size_t column = column_of(time);
      const std::string label = format_time(time);
      rule[column] = "┬";
      const size_t start = std::min(column, columns_ - std::min(columns_, label.size()));
      if (start > labels.size() || time == Instant()) labels = fitted(labels, start).append(label);
    }
    std::string line;
    for (const std::string_view cell : rule) line += cell;
    write_row("", labels);
    write_row("", style_.faint(line));
  }

  // Each column takes the bar that fills most of it. Idleness hides nothing.
  std::vector<std::optional<Look>> cells_of(const std::vector<Bar>& bars) const {
    std::vector<std::map<Look, double>> shares(columns_);
    for (const Bar& bar : bars) {
      for (size_t column = column_of(bar.from); column <= column_of(bar.to); ++column) {
        const double share = std::min(position_of(bar.to), column + 1.0) -
                             std::max(position_of(bar.from), column + 0.0);
        if (share > 0) shares[column][bar.look] += bar.look == Look::idle ? 0 : share;
      }
    }
    std::vector<std::optional<Look>> cells(columns_);
    for (size_t column = 0; column < columns_; ++column) {
      const auto most =
          std::ranges::max_element(shares[column], {}, [](auto& s) { return s.second; });
      if (most != shares[column].end()) cells[column] = most->first;
    }
    return cells;
  }

  std::string row_of(const Lane& lane) {
    const auto backdrop = cells_of(lane.backdrop);
    auto cells = cells_of(lane.bars);
    bool ticks_are_dense = false;
    for (const Mark& mark : lane.marks) {
      if (chart_.is_dense(mark, static_cast<int64_t>(columns_ / 2))) {
        ticks_are_dense = true;
        continue;
      }
      Chart::sample(mark, 2 * static_cast<int64_t>(columns_), [&](Instant time) {
        std::optional<Look>& cell = cells[column_of(time)];
        cell = std::max(cell.value_or(mark.look), mark.look);
      });
    }
    if (ticks_are_dense && lane.marks.size() == 1) return style_.faint("(too close to draw)");

    std::string row;
    for (size_t column = 0; column < columns_; ++column) {
      const std::optional<Look> look = cells[column] ? cells[column] : backdrop[column];
      if (look == Look::pending && backdrop[column]) {
        shows_both_ = true;
        row += style_.yellow(kPendingAndBlocked);
      } else {
        row += look ? painted(*look) : " ";
        if (look) shown_.insert(*look);
      }
    }
    return row;
  }

  std::string painted(Look look) const {
    const std::string_view character = symbol_of(look).character;
    switch (look) {
      case Look::loss:
      case Look::cpu_limit:
      case Look::end: return style_.red(character);
      case Look::pending:
      case Look::overrun: return style_.yellow(character);
      case Look::delivery:
      case Look::jump:
      case Look::handler: return style_.green(character);
      default: return std::string(character);
    }
  }

  void write_legend() {
    size_t used = 0;
    const auto add = [&](const std::string& character, std::string_view name) {
      if (used > 0)
        out_ << (used + name.size() + 4 > width_ ? (used = 0, "\n") : (used += 2, "  "));
      out_ << character << ' ' << name;
      used += name.size() + 2;
    };
    for (const Look look : shown_) add(painted(look), symbol_of(look).name);
    if (shows_both_) add(style_.yellow(kPendingAndBlocked), "pending and blocked");
    out_ << "\n\n";
  }

  const Story& story_;
  const Chart chart_;
  Style style_;
  std::ostream& out_;
  size_t width_;
  size_t margin_ = 1;
  size_t columns_ = 0;
  std::set<Look> shown_;
  bool shows_both_ = false;
};

}  // namespace

void write_timeline(const Story& story, const TraceOptions& options, std::ostream& out) {
  TerminalChart(story, options, out).write();
  if (!options.explain) return;
  out << '\n';
  write_explanation(story, options, out);
}

}  // namespace timersim
