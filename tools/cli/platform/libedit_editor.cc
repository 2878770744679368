// Line editing, history and Tab completion, through libedit.
#include <histedit.h>

#include <algorithm>
#include <clocale>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <optional>
#include <utility>

#include "tools/cli/platform/line_editor.h"
#include "tools/cli/terminal.h"
#include "tools/language/encoding.h"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

namespace timersim {
namespace {

constexpr int kHistorySize = 1000;

// Empty if there is nowhere to keep it.
std::string history_path() {
  if (const char* chosen = std::getenv("TIMERSIM_HISTORY")) return chosen;
  const char* const home = std::getenv("HOME");
  return home != nullptr ? std::string(home) + "/.timersim_history" : "";
}

std::string common_prefix(const std::vector<std::string>& sorted) {
  const std::string& first = sorted.front();
  return {first.begin(), std::ranges::mismatch(first, sorted.back()).in1};
}

void print_in_columns(const std::vector<std::string>& words) {
  size_t width = 0;
  for (const std::string& word : words) width = std::max(width, word.size() + 2);
  const size_t columns = std::max<size_t>(1, columns_of_terminal() / width);
  for (size_t i = 0; i < words.size(); ++i) {
    std::printf("%s%-*s", i % columns == 0 ? "\n" : "", static_cast<int>(width),
                printable(words[i]).c_str());
  }
  std::puts("");
}

class Libedit : public LineEditor {
 public:
  explicit Libedit(Completer complete) : complete_(std::move(complete)) {
    history(history_.get(), &event_, H_SETSIZE, kHistorySize);
    history(history_.get(), &event_, H_SETUNIQUE, 1);
    history(history_.get(), &event_, H_LOAD, history_path_.c_str());
    EditLine* const editor = editor_.get();
    el_set(editor, EL_CLIENTDATA, this);
    el_set(editor, EL_EDITOR, "emacs");
    el_set(editor, EL_SIGNAL, 1);
    el_set(editor, EL_PROMPT, current_prompt);
    el_set(editor, EL_HIST, history, history_.get());
    {
#ifdef __SANITIZE_ADDRESS__
      const __lsan::ScopedDisabler libedit_never_frees_its_copies_of_these_strings;
#endif
      el_set(editor, EL_ADDFN, "complete", "Complete the word at the cursor", on_tab);
    }
    el_set(editor, EL_BIND, "^I", "complete", nullptr);
    el_set(editor, EL_BIND, "^R", "em-inc-search-prev", nullptr);
    el_set(editor, EL_BIND, "^W", "ed-delete-prev-word", nullptr);
    el_set(editor, EL_BIND, "\\e[3~", "ed-delete-next-char", nullptr);
    el_source(editor, nullptr);
  }

  std::optional<std::string> read(const std::string& prompt) override {
    prompt_ = prompt;
    int count = 0;
    const char* const typed = el_gets(editor_.get(), &count);
    if (typed == nullptr) {
      if (was_interrupted()) std::fputs("^C", stdout);  // libedit turns off the terminal's echo.
      return std::nullopt;
    }
    std::string line = typed;
    if (line.ends_with('\n')) line.pop_back();
    if (!line.empty()) {
      history(history_.get(), &event_, H_ENTER, line.c_str());
      history(history_.get(), &event_, H_SAVE, history_path_.c_str());
    }
    return line;
  }

 private:
  static Libedit& owner_of(EditLine* editor) {
    void* owner = nullptr;
    el_get(editor, EL_CLIENTDATA, &owner);
    return *static_cast<Libedit*>(owner);
  }

  static char* current_prompt(EditLine* editor) { return owner_of(editor).prompt_.data(); }

  static unsigned char on_tab(EditLine* editor, int /*key*/) {
    const LineInfo& line = *el_line(editor);
    const std::string before(line.buffer, line.cursor);
    const auto [typed, choices] = owner_of(editor).complete_(before);
    if (choices.empty()) return CC_ERROR;
    const std::string common = common_prefix(choices);
    if (common.size() <= typed && choices.size() > 1) {
      print_in_columns(choices);
      return CC_REDISPLAY;
    }
    el_deletestr(editor, static_cast<int>(character_count(before.substr(before.size() - typed))));
    el_insertstr(editor, common.c_str());
    return CC_REFRESH;
  }

  Completer complete_;
  std::string prompt_;
  const std::string history_path_ = history_path();
  HistEvent event_{};
  std::unique_ptr<::History, void (*)(::History*)> history_{history_init(), history_end};
  std::unique_ptr<EditLine, void (*)(EditLine*)> editor_{el_init("timersim", stdin, stdout, stderr),
                                                         el_end};
};

}  // namespace

std::unique_ptr<LineEditor> make_line_editor(Completer complete) {
  std::setlocale(LC_CTYPE, "");  // Otherwise libedit drops the µ of µs.
  return std::make_unique<Libedit>(std::move(complete));
}

bool line_editor_completes() { return true; }

}  // namespace timersim
