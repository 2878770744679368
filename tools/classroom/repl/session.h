// What each line typed at the prompt does, wherever the lines come from.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <ostream>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <tl/expected.hpp>
#include <vector>

#include "tools/classroom/repl/replay.h"
#include "tools/language/profile_finder.h"
#include "tools/views/diagnostic.h"

namespace timersim {

struct SessionOptions {
  ReplayOptions replay;
  const Profile* profile = nullptr;  // To start on, and to load files on whatever they say.
  bool interactive = false;          // Someone sees each answer before typing the next line.
  std::function<tl::expected<Source, Diagnostic>(const std::string& path)> read_file;
  std::function<tl::expected<void, Diagnostic>(const std::string& path, const std::string& text)>
      write_file;
  std::function<bool(const std::string& path)> is_file = [](const std::string&) { return false; };
  std::optional<std::string> home;  // What "~" means at the start of a path.
  // Finds the profile files that are typed. If `profile` is from a file, it must have come from
  // here.
  std::shared_ptr<ProfileFinder> profiles = std::make_shared<ProfileFinder>();
};

// A line either takes effect whole, or is refused and changes nothing.
class Session {
 public:
  // In rising order.
  enum class Trouble : uint8_t { none, failure, mistake };

  // A command of the prompt, such as `undo`, as opposed to a statement of the language.
  struct Verb {
    std::string_view name;
    std::string_view operand;
    std::string_view help;
    void (Session::*run)(const std::string& operand);
    bool works_in_block = false;
  };
  static std::span<const Verb> verbs();

  Session(SessionOptions options, std::ostream& out, std::ostream& err);

  void enter(std::string_view line);
  void load_file(const std::string& path);
  // Says whether there was an open block to forget.
  bool drop_block();
  // Lets the calls that are under way return, as the end of a file does.
  void end_input();

  std::string prompt() const;
  // The names that the session has given to threads, timers and handlers.
  std::vector<std::string> names() const;
  bool has_quit() const { return has_quit_; }
  bool has_unsaved_lines() const { return text_ != saved_text_; }
  Trouble worst_trouble() const { return worst_; }

 private:
  using Operand = const std::string&;

  void step(Operand count);
  void finish(Operand none);
  void show(Operand what);
  void timers(Operand none);
  void signals(Operand none);
  void threads(Operand none);
  void explain(Operand on_or_off);
  void list(Operand none);
  void undo(Operand none);
  void reset(Operand none);
  void load(Operand path);
  void save(Operand path);
  void save_over(Operand path);
  void help(Operand call);
  void quit(Operand none);

  void dispatch(const std::string& line);
  void run_verb(const Verb& verb, const std::string& operand);
  void add_setting(const std::string& line);
  void add_to_block(const std::string& line);
  bool add_lines(const std::string& lines);
  void wait_until(Instant time);
  std::string first_text() const;

  std::unique_ptr<Replay> replay(const std::string& text, size_t news_from) const;
  StateTables tables() const;
  void write_tables(const std::vector<const StateTable*>& tables);
  // If the replay ran, makes `text` the session's text and prints the new output.
  bool adopt(std::string text, std::unique_ptr<Replay> replay);
  void tell_news();
  void tell_why_nothing_comes(std::string_view headline);
  // Each says whether there was anything to report.
  bool report_mistakes(const Replay& replay);
  bool report_obstacle(const Replay& replay);
  void report(const Diagnostic& diagnostic);
  void refuse(const std::string& why);

  SessionOptions options_;
  std::ostream& out_;
  std::ostream& err_;

  std::string text_;
  std::unique_ptr<Replay> current_;  // Of `text_`.
  std::vector<std::string> earlier_texts_;
  std::vector<std::string> block_;  // The lines of a `repeat` or `handler` that is still open.

  std::string saved_text_;
  std::set<std::string> saved_paths_;
  Trouble worst_ = Trouble::none;
  bool has_quit_ = false;
};

}  // namespace timersim
