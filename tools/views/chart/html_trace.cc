// One page: the assets, and the run as JSON. The typedefs in drawing.js describe that data.
#include <fmt/format.h>

#include <unordered_map>
#include <utility>

#include "tools/language/format.h"
#include "tools/views/chart/assets.h"
#include "tools/views/chart/chart.h"
#include "tools/views/formats.h"
#include "tools/views/quoting.h"
#include "tools/views/story/sentences.h"
#include "tools/views/story/state_tables.h"

namespace timersim {
namespace {

int64_t ns(Instant time) { return time.since_zero().ns(); }
int64_t index_or_none(std::optional<size_t> index) {
  return index ? static_cast<int64_t>(*index) : -1;
}

class PageData {
 public:
  PageData(const Story& story, std::ostream& out)
      : story_(story), subject_(story.subject()), out_(out) {}

  void write() {
    const Chart chart(story_, /*with_failures=*/true);
    out_ << "{\"title\":" << json_string(heading_of(subject_))
         << ",\"length\":" << chart.length.ns();
    field("symbols", kSymbols, [&](const Symbol& symbol) {
      out_ << fmt::format(R"({{"style":"{}","name":"{}","height":{},"shape":"{}"}})", symbol.style,
                          symbol.name, symbol.height, symbol.shape);
    });
    field("source", subject_.source != nullptr ? subject_.source->lines() : std::vector<Span>(),
          [&](Span line) { out_ << json_string(subject_.source->text(line)); });
    field("steps", story_.steps(), [&](const Step& step) { write(step); });
    field("outcomeOfLine", outcome_steps(), [&](auto step) { out_ << index_or_none(step); });
    field("laneOfStep", chart.lane_of_step, [&](auto lane) { out_ << index_or_none(lane); });
    field("lanes", chart.lanes, [&](const Lane& lane) { write(lane); });
    const StateTables tables(story_);
    field("tables", subject_.is_simulated ? tables.all() : std::vector<const StateTable*>(),
          [&](const StateTable* table) { write(*table); });
    field("texts", texts_, [&](const std::string* text) { out_ << json_string(*text); });
    out_ << "}";
  }

 private:
  void write(const Step& step) {
    const Clause clause = clause_for(step);
    const bool is_kernel = step.kind == Step::Kind::event || step.kind == Step::Kind::skipped;
    const bool is_assumed =
        step.kind == Step::Kind::remark && step.remark == Remark::Kind::assumption;
    const std::string_view kind = step.is_failure() ? "failed"
                                  : is_assumed      ? "assumed"
                                  : is_kernel       ? "kernel"
                                                    : "program";
    // text() numbers texts as it first sees them, and C++ does not fix the order of arguments.
    const size_t rule = text(clause ? clause->sentence : "");
    const size_t clause_id = text(clause ? clause->id : "");
    const size_t sentence = text(sentence_for(step, story_));
    const size_t style = text(kind);
    const size_t time = text(format_time(step.moment.time));
    out_ << fmt::format("[{},{},{},{},{},{},{},{}]", ns(step.moment.time), time,
                        ticks_by(step.moment.time), story_.line_at(step), style, sentence,
                        clause_id, rule);
  }

  void write(const Lane& lane) {
    const auto write_bar = [&](const Bar& bar) {
      out_ << fmt::format("[{},{},{}]", static_cast<int>(bar.look), ns(bar.from), ns(bar.to));
    };
    out_ << "{\"name\":" << json_string(lane.name)
         << ",\"totals\":" << json_string(totals_of(lane));
    field("backdrop", lane.backdrop, write_bar);
    field("bars", lane.bars, write_bar);
    field("marks", lane.marks, [&](const Mark& mark) {
      out_ << fmt::format("[{},{},{},{},{},{},{}]", static_cast<int>(mark.look), ns(mark.time),
                          mark.count, mark.gap.ns(), index_or_none(mark.step),
                          index_or_none(mark.origin), text(mark.label));
    });
    out_ << "}";
  }

  void write(const StateTable& table) {
    out_ << "{\"headings\":";
    list(table.headings, [&](std::string_view heading) { out_ << json_string(heading); });
    field("rows", table.rows, [&](const StateTable::Row& row) {
      out_ << "{\"name\":" << json_string(row.name);
      field("cells", row.cells, [&](const StateTable::Cell& cell) {
        list(cell,
             [&](const auto& it) { out_ << fmt::format("[{},{}]", it.from_step, text(it.text)); });
      });
      out_ << "}";
    });
    out_ << "}";
  }

  int64_t ticks_by(Instant time) const {
    if (!subject_.is_simulated) return -1;
    return story_.kernel().time_awake(time) / subject_.profile.tick_length();
  }

  // For each line of the source, the last step that tells how it turned out.
  std::vector<std::optional<size_t>> outcome_steps() const {
    if (subject_.source == nullptr) return {};
    std::vector<std::optional<size_t>> steps(subject_.source->lines().size());
    for (size_t i = 0; i < story_.steps().size(); ++i) {
      const Step& step = story_.steps()[i];
      const bool only_starts = step.kind == Step::Kind::call && step.result.empty();
      if (step.line != 0 && !only_starts) steps.at(step.line - 1) = i;
    }
    return steps;
  }

  // Each text is written once, and referred to by its number.
  size_t text(std::string_view words) {
    const auto [entry, is_new] = numbers_.try_emplace(std::string(words), texts_.size());
    if (is_new) texts_.push_back(&entry->first);
    return entry->second;
  }

  template <typename Items, typename Write>
  void list(const Items& items, Write write_item) {
    std::string_view separator;
    out_ << '[';
    for (const auto& item : items) {
      out_ << std::exchange(separator, ",");
      write_item(item);
    }
    out_ << ']';
  }

  template <typename Items, typename Write>
  void field(std::string_view name, const Items& items, Write write_item) {
    out_ << ",\n\"" << name << "\":";
    list(items, write_item);
  }

  const Story& story_;
  const TraceSubject& subject_;
  std::ostream& out_;
  std::unordered_map<std::string, size_t> numbers_;
  std::vector<const std::string*> texts_;
};

}  // namespace

void write_html(const Story& story, const TraceOptions& options, std::ostream& out) {
  if (!options.framed) return PageData(story, out).write();
  out << "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<title>"
      << xml_text(heading_of(story.subject())) << "</title>\n<style>\n"
      << assets::chart_css << assets::player_css << assets::page_css << "</style>\n"
      << assets::page_html << "<svg class=\"chart patterns\">" << assets::patterns_svg
      << "</svg>\n<script id=\"run\" type=\"application/json\">";
  PageData(story, out).write();
  out << "</script>\n<script type=\"module\">\n"
      << assets::drawing_js << assets::player_js << assets::display_js << assets::page_js
      << "</script>\n</html>\n";
}

}  // namespace timersim
