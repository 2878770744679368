// The text of `trace --explain`.
#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "tools/language/encoding.h"
#include "tools/views/formats.h"
#include "tools/views/story/explanation.h"

namespace timersim {
namespace {

// Breaks at each newline, and between words to keep within `room` unless that is 0.
std::vector<std::string> wrap(std::string_view text, size_t room) {
  std::vector<std::string> lines(1);
  for (size_t start = 0, used = 0; start < text.size();) {
    const size_t end = std::min(text.find_first_of(" \n", start), text.size());
    const std::string_view word = text.substr(start, end - start);
    const size_t length = character_count(word);
    if (start > 0 && (text[start - 1] == '\n' || (room > 0 && used + 1 + length > room))) {
      lines.emplace_back();
      used = 0;
    } else if (start > 0) {
      lines.back() += ' ';
      ++used;
    }
    lines.back() += word;
    used += length;
    start = end + 1;
  }
  return lines;
}

class Page {
 public:
  Page(const TraceOptions& options, std::ostream& out) : options_(options), out_(out) {}

  void write(const Sentence& sentence) {
    const Style& style = options_.style;
    std::string margin = text_margin(sentence.time, sentence.line);
    if (sentence.kind == Sentence::Kind::kernel) margin += "  ";
    if (sentence.kind == Sentence::Kind::fold) margin = text_margin("...", "");
    std::string tag;
    if (sentence.clause) {
      clauses_.emplace(sentence.clause->id, sentence.clause->sentence);
      tag = "[" + std::string(sentence.clause->id) + "]";
    }
    write_wrapped(out_, margin, tag.empty() ? sentence.text : sentence.text + " " + tag,
                  options_.width, [&](std::string line) {
                    if (!tag.empty() && line.ends_with(tag)) {
                      return line.replace(line.size() - tag.size(), tag.size(), style.faint(tag));
                    }
                    if (sentence.kind == Sentence::Kind::warning) return style.yellow(line);
                    return sentence.kind == Sentence::Kind::program ? style.bold(line) : line;
                  });
  }

  void write_clauses() {
    size_t widest = 0;
    for (const auto& [id, rule] : clauses_) widest = std::max(widest, id.size());
    if (!clauses_.empty()) out_ << '\n';
    for (const auto& [id, rule] : clauses_) {
      const std::string margin =
          "[" + std::string(id) + "]" + std::string(widest - id.size() + 2, ' ');
      write_wrapped(out_, margin, rule, options_.width);
    }
  }

 private:
  const TraceOptions& options_;
  std::ostream& out_;
  std::map<std::string_view, std::string_view> clauses_;
};

}  // namespace

void write_wrapped(std::ostream& out, std::string margin, std::string_view text, size_t width,
                   const std::function<std::string(std::string)>& paint) {
  constexpr size_t kLeastRoom = 15;
  const size_t indent = character_count(margin);
  const size_t room = width == 0 ? 0 : std::max(width, indent + kLeastRoom) - indent;
  for (const std::string& line : wrap(text, room)) {
    out << margin << (paint ? paint(line) : line) << '\n';
    margin.assign(indent, ' ');
  }
}

void write_explanation(const Story& run, const TraceOptions& options, std::ostream& out) {
  if (options.framed) {
    out << options.style.faint(text_margin("time", "line") + heading_of(run.subject())) << '\n';
  }
  Page page(options, out);
  explain(run, [&](const Sentence& sentence) { page.write(sentence); });
  if (options.framed) page.write_clauses();
}

}  // namespace timersim
