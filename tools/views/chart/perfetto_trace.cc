// The chart in the JSON trace event format, which Perfetto reads. Each lane is one of its threads.
#include <fmt/format.h>

#include <set>
#include <utility>

#include "tools/views/chart/chart.h"
#include "tools/views/formats.h"
#include "tools/views/quoting.h"
#include "tools/views/story/sentences.h"

namespace timersim {
namespace {

// A longer series is one event with a count, so that the file grows only with the trace.
constexpr int64_t kMostTicks = 10'000;
constexpr int64_t kMostInASeries = 100;

std::string microseconds(Duration time) {
  return fmt::format("{}.{:03}", time.ns() / 1000, time.ns() % 1000);
}

class PerfettoFile {
 public:
  PerfettoFile(const Story& story, std::ostream& out) : story_(story), out_(out) {}

  void write() {
    out_ << R"({"displayTimeUnit":"ns","otherData":{"title":)"
         << json_string(heading_of(story_.subject())) << R"(},"traceEvents":[)";
    const Chart chart(story_);
    for (const Lane& lane : chart.lanes) {
      if (!lane.backdrop.empty()) {
        begin_track(lane, lane.name + " blocked");
        write(lane.backdrop);
      }
      begin_track(lane, lane.name);
      write(lane.bars);
      for (const Mark& mark : lane.marks) write(mark);
    }
    out_ << "\n]}\n";
  }

 private:
  void begin_track(const Lane& lane, const std::string& name) {
    process_ = lane.process != nullptr ? number_of(lane.process->id) : 1;
    ++track_;
    const auto name_it = [&](std::string_view what, const std::string& as) {
      event("M", what, fmt::format(R"("args":{{"name":{}}})", json_string(as)));
    };
    if (named_.insert(process_).second) {
      name_it("process_name", lane.process != nullptr ? story_.label_of(*lane.process) : "kernel");
    }
    name_it("thread_name", name);
    event("M", "thread_sort_index", fmt::format(R"("args":{{"sort_index":{}}})", track_));
  }

  void write(const std::vector<Bar>& bars) {
    for (const Bar& bar : bars) {
      event("X", symbol_of(bar.look).name,
            fmt::format(R"("ts":{},"dur":{})", microseconds(bar.from.since_zero()),
                        microseconds(bar.to - bar.from)));
    }
  }

  void write(const Mark& mark) {
    const bool is_call = mark.look == Look::call;
    const std::string name = is_call ? mark.label : std::string(symbol_of(mark.look).name);
    const int64_t most = mark.look == Look::tick ? kMostTicks : kMostInASeries;
    const bool is_spelt_out = mark.count <= most && !mark.gap.is_zero();
    std::string details = fmt::format(R"("count":{})", is_spelt_out ? 1 : mark.count);
    if (!mark.gap.is_zero()) details += fmt::format(R"(,"interval_ns":{})", mark.gap.ns());
    if (mark.step) {
      const Step& step = story_.steps()[*mark.step];
      details += R"(,"explanation":)" + json_string(sentence_for(step, story_));
      if (const Clause clause = clause_for(step))
        details += R"(,"clause":)" + json_string(clause->id);
      if (const size_t line = story_.line_at(step)) details += fmt::format(R"(,"line":{})", line);
    }
    for (int64_t i = 0; i < (is_spelt_out ? mark.count : 1); ++i) {
      event("i", name,
            fmt::format(R"("ts":{},"s":"t","args":{{{}}})",
                        microseconds(mark.time_of(i).since_zero()), details));
    }
  }

  void event(std::string_view phase, std::string_view name, const std::string& rest) {
    out_ << std::exchange(separator_, ",\n")
         << fmt::format(R"({{"ph":"{}","pid":{},"tid":{},"name":{},{}}})", phase, process_, track_,
                        json_string(name), rest);
  }

  const Story& story_;
  std::ostream& out_;
  std::string_view separator_ = "\n";
  std::set<int> named_;
  int process_ = 0;
  int track_ = 1'000'000;  // Clear of every process's number, which would mean its main thread.
};

}  // namespace

void write_perfetto(const Story& story, const TraceOptions& /*options*/, std::ostream& out) {
  PerfettoFile(story, out).write();
}

}  // namespace timersim
