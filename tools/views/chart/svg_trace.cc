// The chart as a picture. However long the run, a lane has about as many shapes as it has pixels.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "tools/language/encoding.h"
#include "tools/language/format.h"
#include "tools/views/chart/assets.h"
#include "tools/views/chart/chart.h"
#include "tools/views/formats.h"
#include "tools/views/quoting.h"

namespace timersim {
namespace {

constexpr double kUsualPixels = 960;
constexpr double kEdge = 20;
constexpr double kTop = 76;
constexpr double kLaneHeight = 52;
constexpr double kLeastGap = 4;  // Between two marks of a kind.
// The sizes of chart.css, with an allowance for bold type.
constexpr double kHeadingSize = 18.5;
constexpr double kNameSize = 16;
constexpr double kTimeSize = 13;
constexpr double kLabelSize = 12.5;

// A width too small to be pixels is in columns, as it is for the other formats.
double picture_width(size_t asked) {
  constexpr size_t kColumn = 8;
  constexpr size_t kMostPixels = 100'000;
  if (asked == 0) return kUsualPixels;
  const bool is_columns = asked < kColumn * TraceOptions::kLeastWidth;
  return static_cast<double>(is_columns ? asked * kColumn : std::min(asked, kMostPixels));
}

// The reader chooses the font, so this errs on the wide side, as DejaVu Sans does.
double width_of(std::string_view text, double size) {
  const auto ems = [](char c) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte >= 0x80)
      return byte >= 0xE0 ? 1.2 : byte >= 0xC0 ? 0.9 : 0.0;  // Once for a character.
    if (std::string_view("ijlI.,:/ ").find(c) != std::string_view::npos) return 0.33;
    if (std::string_view("frt-()").find(c) != std::string_view::npos) return 0.42;
    if (std::string_view("mwMW%@+=<>#&~^").find(c) != std::string_view::npos) return 0.98;
    return c >= 'A' && c <= 'Z' ? 0.75 : 0.64;
  };
  double width = 0;
  for (const char c : text) width += ems(c) * size;
  return width;
}

// Takes out the middle if need be, since both ends tell one name from another.
std::string shortened(std::string_view text, double size, double room) {
  if (width_of(text, size) <= room) return std::string(text);
  const double half = (room - width_of("…", size)) / 2;
  const auto is_inside_character = [&](size_t at) { return (text[at] & 0xC0) == 0x80; };
  size_t head = 0;
  size_t tail = text.size();
  while (width_of(text.substr(0, head + 1), size) <= half) ++head;
  while (width_of(text.substr(tail - 1), size) <= half) --tail;
  while (tail < text.size() && is_inside_character(tail)) ++tail;
  return fmt::format("{}…{}", text.substr(0, head), text.substr(tail));
}

std::string text_at(double x, double y, std::string_view style, std::string_view text) {
  return fmt::format("<text class=\"{}\" x=\"{:.1f}\" y=\"{:.1f}\">{}</text>\n", style, x, y,
                     xml_text(text));
}

std::string path(std::string_view style, const std::string& shape) {
  return shape.empty() ? "" : fmt::format("<path class=\"{}\" d=\"{}\"/>\n", style, shape);
}

std::string bar_shape(Look look, double left, double right, double y) {
  const int height = symbol_of(look).height;
  if (height == 0) return fmt::format("M{:.1f} {:g}H{:.1f}", left, y, right);
  return fmt::format("M{:.1f} {:g}H{:.1f}v{}H{:.1f}z", left, y - height / 2.0,
                     std::max(right, left + 1), height, left);
}

std::string mark_shape(Look look, double x, double y) {
  return fmt::format("M{:.1f} {:g}{}", x, y, symbol_of(look).shape);
}

class Picture {
 public:
  Picture(const Story& story, double width)
      : story_(story), chart_(story), right_(width - 2 * kEdge) {
    for (const Lane& lane : chart_.lanes) {
      left_ = std::max(left_, 2 * kEdge + width_of(lane.name, kNameSize));
    }
    left_ = std::min(left_, width * 0.45);
  }

  void write(std::ostream& out) {
    const double bottom = kTop + kLaneHeight * static_cast<double>(chart_.lanes.size());
    const std::string heading = heading_of(story_.subject());
    double height = bottom + 28;
    const std::string key = legend(height);
    out << fmt::format(
               "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"chart\" role=\"img\" "
               "width=\"{0:.0f}\" height=\"{1:.0f}\" viewBox=\"0 0 {0:.0f} {1:.0f}\">\n",
               right_ + 2 * kEdge, height + kEdge)
        << "<title>" << xml_text(heading) << "</title>\n<style>\n"
        << assets::chart_css << "</style>\n"
        << assets::patterns_svg << "<rect class=\"paper\" width=\"100%\" height=\"100%\"/>\n"
        << text_at(kEdge, 30, "heading", shortened(heading, kHeadingSize, right_)) << axis(bottom);
    for (size_t i = 0; i < chart_.lanes.size(); ++i) out << links(i);
    for (size_t i = 0; i < chart_.lanes.size(); ++i) out << lane(i);
    out << key << "</svg>\n";
  }

 private:
  double x_of(Instant time) const { return left_ + chart_.fraction_at(time) * (right_ - left_); }
  static double y_of(size_t lane) { return kTop + kLaneHeight * static_cast<double>(lane) + 31; }

  // As many as have room for their labels.
  std::vector<Instant> axis_times() const {
    constexpr double kLeastStep = 80;
    for (int most = static_cast<int>((right_ - left_) / kLeastStep);; --most) {
      std::vector<Instant> times = chart_.axis(most);
      const auto is_crowded = [&](Instant time) {
        return width_of(format_time(time), kTimeSize) + kTimeSize > x_of(times[1]) - left_;
      };
      if (times.size() < 2 || std::ranges::none_of(times, is_crowded)) return times;
      if (most <= 2) return {times.front()};
    }
  }

  std::string axis(double bottom) const {
    std::string labels;
    std::string grid;
    for (const Instant time : axis_times()) {
      const std::string label = format_time(time);
      if (x_of(time) + width_of(label, kTimeSize) / 2 < right_ + 2 * kEdge)
        labels += text_at(x_of(time), kTop - 10, "time", label);
      grid += fmt::format("M{:.1f} {:g}V{:g}", x_of(time), kTop - 4, bottom);
    }
    for (size_t i = 0; i <= chart_.lanes.size(); ++i) {
      grid += fmt::format("M{:g} {:g}H{:g}", kEdge, kTop + kLaneHeight * static_cast<double>(i),
                          right_ + kEdge);
    }
    return path("grid", grid) + labels;
  }

  std::string links(size_t index) const {
    std::string shape;
    double last = 0;
    for (const Mark& mark : chart_.lanes[index].marks) {
      if (!mark.origin || x_of(mark.time) < last + 2 * kLeastGap) continue;
      last = x_of(mark.time);
      shape += fmt::format("M{:.1f} {:g}V{:g}", last, y_of(*mark.origin), y_of(index));
    }
    return path("link", shape);
  }

  std::string lane(size_t index) const {
    const Lane& it = chart_.lanes[index];
    const double y = y_of(index);
    const std::string totals = totals_of(it);
    return "<g>" + (totals.empty() ? "" : "<title>" + totals + "</title>") + "\n" +
           text_at(kEdge, y + 1, "name", shortened(it.name, kNameSize, left_ - 2 * kEdge + 1)) +
           bars(it.backdrop, y) + bars(it.bars, y) + marks(it.marks, y) + labels(it.marks, y) +
           "</g>\n";
  }

  // Bars of a kind that are less than a pixel apart are drawn as one.
  std::string bars(const std::vector<Bar>& all, double y) const {
    std::map<Look, std::vector<std::pair<double, double>>> spans;
    for (const Bar& bar : all) {
      auto& same = spans[bar.look];
      if (same.empty() || x_of(bar.from) > same.back().second + 1)
        same.emplace_back(x_of(bar.from), 0);
      same.back().second = x_of(bar.to);
    }
    std::string paths;
    for (const auto& [look, same] : spans) {
      std::string shape;
      for (const auto& [left, right] : same) shape += bar_shape(look, left, right, y);
      paths += path(symbol_of(look).style, shape);
    }
    return paths;
  }

  std::string marks(const std::vector<Mark>& all, double y) const {
    const auto most = static_cast<int64_t>((right_ - left_) / kLeastGap);
    std::map<Look, std::pair<std::string, double>> shapes;
    std::string paths;
    for (const Mark& mark : all) {
      if (chart_.is_dense(mark, most)) {
        if (all.size() == 1) paths += text_at(left_ + 8, y, "label", "too close to draw");
        continue;
      }
      // A signal that is taken at once needs only the one mark.
      const Mark* const next = &mark != &all.back() ? &mark + 1 : nullptr;
      if (mark.look == Look::sent && next != nullptr && next->look == Look::delivery &&
          next->time == mark.time)
        continue;
      Chart::sample(mark, most, [&](Instant time) {
        auto& [shape, last] = shapes[mark.look];
        if (x_of(time) < last + kLeastGap && mark.look != Look::tick) return;
        last = x_of(time);
        shape += mark_shape(mark.look, last, y);
      });
    }
    for (const auto& [look, drawn] : shapes) paths += path(symbol_of(look).style, drawn.first);
    return paths;
  }

  // Of labels at one instant, the last is kept. One that would run into another is left out.
  std::string labels(const std::vector<Mark>& all, double y) const {
    std::string texts;
    double free_from = 0;
    const Mark* waiting = nullptr;
    const auto put = [&] {
      if (waiting == nullptr) return;
      const std::string label = shortened(waiting->label, kLabelSize, right_ - left_ + kEdge);
      const double width = width_of(label, kLabelSize);
      const double x = std::min(x_of(waiting->time) + (character_count(label) < 3 ? -width / 2 : 4),
                                right_ + kEdge - width);
      if (x < free_from) return;
      texts +=
          fmt::format(R"(<rect class="paper" x="{:.1f}" y="{:g}" width="{:.0f}" height="13"/>)", x,
                      y - 25, width * 0.9);
      texts += text_at(x, y - 15, "label", label);
      free_from = x + width + kLabelSize / 2;
    };
    for (const Mark& mark : all) {
      if (mark.label.empty()) continue;
      if (waiting != nullptr && waiting->time != mark.time) put();
      waiting = &mark;
    }
    put();
    return texts;
  }

  // Moves `y` down to its last row.
  std::string legend(double& y) const {
    constexpr double kSample = 24;
    std::string key;
    double x = kEdge;
    for (const Look look : chart_.looks()) {
      const Symbol& symbol = symbol_of(look);
      const double width = kSample + 6 + width_of(symbol.name, kLabelSize);
      if (x + width > right_ + kEdge) {
        x = kEdge;
        y += 30;
      }
      key += path(symbol.style, symbol.shape.empty() ? bar_shape(look, x, x + kSample, y)
                                                     : mark_shape(look, x + kSample - 8, y));
      key += text_at(x + kSample + 6, y + 4, "label", symbol.name);
      x += width + 12;
    }
    return key;
  }

  const Story& story_;
  const Chart chart_;
  double left_ = 100;
  const double right_;
};

}  // namespace

void write_svg(const Story& story, const TraceOptions& options, std::ostream& out) {
  Picture(story, picture_width(options.width)).write(out);
}

}  // namespace timersim
