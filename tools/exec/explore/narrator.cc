#include "tools/exec/explore/narrator.h"

#include <fmt/format.h>
#include <sys/syscall.h>

#include "tools/language/encoding.h"
#include "tools/language/format.h"

namespace timersim::exec {

Narrator::Site Narrator::site_of(Thread& thread, bool is_at_call) {
  const auto number = static_cast<int>(thread.tracee.registers().rax);
  if (is_at_call && number == SYS_rt_sigreturn) return {"the handler's return"};
  const auto [line, callee] = locator_.locate(thread.tracee);
  Site site{.function = printable(callee), .call = number};
  if (is_at_call && (callee.empty() || callee == "syscall")) site.function = name_of({number});
  if (line.number != 0) {
    const std::string file = printable(line.file.substr(line.file.rfind('/') + 1));
    site.line = fmt::format("{}:{}", file, line.number);
    has_lines_ = true;
  }
  return site;
}

std::string Narrator::label(const Thread& thread) const {
  return thread.id == first_thread_of(thread.process.id) ? labels_.of(thread.process.id)
                                                         : labels_.of(thread.id);
}

std::string Narrator::label(const Candidate& candidate) const {
  if (candidate.kind == Candidate::Kind::timer) return labels_.of(candidate.timer);
  const std::string thread = labels_.of(candidate.thread);
  return candidate.kind == Candidate::Kind::timeout ? "the time-out of " + thread : thread;
}

Narrator::Meanwhile* Narrator::open_hold() {
  return meanwhile_ && !meanwhile_->is_over ? &*meanwhile_ : nullptr;
}

void Narrator::on_call(Thread& thread) {
  std::vector<Site>& calls = last_calls_[thread.id];
  const bool leaves_handler = thread.tracee.registers().rax == SYS_rt_sigreturn;
  calls.resize(thread.frames.size() + (leaves_handler ? 0 : 1));
  if (!leaves_handler) calls.back() = site_of(thread, /*is_at_call=*/true);
  on_own_code(thread);
  Meanwhile* const hold = open_hold();
  if (hold == nullptr || leaves_handler) return;
  const Site& site = calls.back();
  if (site.call == SYS_exit || site.call == SYS_exit_group) {
    hold->other_thread = label(thread) + " ends first";
  } else if (!site.line.empty() || !has_lines_ || hold->other_thread.empty()) {
    hold->other_thread = fmt::format("{} gets to {} first", label(thread), site.text());
  }
}

void Narrator::on_own_code(const Thread& thread) {
  if (meanwhile_ && meanwhile_->thread == thread.id) meanwhile_->is_over = true;
}

std::string Narrator::place_before(const Site& last, const Site& next) const {
  if (last.text() == next.text()) {
    return (last.call == next.call ? "between two calls of " : "inside ") + next.text();
  }
  const auto is_in_library = [&](const Site& site) { return has_lines_ && site.line.empty(); };
  if (!last.function.empty() && !is_in_library(last)) {
    return fmt::format("between {} and {}", last.text(), next.text());
  }
  return (is_in_library(next) ? "before a library's call of " : "before ") + next.text();
}

std::string Narrator::place_of(Thread& thread, Point::Kind where) {
  const std::vector<Site>& calls = last_calls_[thread.id];
  const size_t depth = thread.frames.size();
  const Site last = depth < calls.size() ? calls[depth] : Site{};
  if (where == Point::Kind::wake_up) return "as it wakes in " + last.text();
  if (where == Point::Kind::after_call) {
    return !last.function.empty() ? "just after " + last.text()
           : depth > 0            ? "at the start of a handler"
                                  : "before it starts";
  }
  const Site here = site_of(thread, where == Point::Kind::before_call);
  if (where == Point::Kind::before_call) return place_before(last, here);
  if (!here.function.empty()) return "inside " + here.text();
  if (!here.line.empty()) return "in the middle of " + here.line;
  return "between two instructions" + (last.function.empty() ? "" : " after " + last.text());
}

void Narrator::on_hold(Thread& thread, Point::Kind where, Duration length) {
  const std::string place = place_of(thread, where);
  conditions_.push_back(
      where == Point::Kind::cpu_time
          ? fmt::format("a CPU timer runs out while {} is {}", label(thread), place)
          : fmt::format("{} is held up for {} {}", label(thread), format_duration(length), place));
  meanwhile_ = {thread.id, thread.process.id, where == Point::Kind::wake_up};
}

void Narrator::on_choice(const Choice& choice, const Candidate& chosen) {
  const std::string usual = label(choice.candidates.front());
  std::string text;
  if (chosen.kind == Candidate::Kind::woken_threads) {
    text = fmt::format("the woken threads run before {} expires", usual);
  } else if (choice.kind == ChoiceKind::expiry) {
    text = fmt::format("{} expires before {}", label(chosen), usual);
  } else if (choice.kind == ChoiceKind::taker) {
    text = fmt::format("{} goes to {} rather than {}", profile_.signals().name_of(chosen.signal),
                       label(chosen), usual);
  } else {
    text = fmt::format("{} runs before {}", label(chosen), usual);
    const std::vector<Site>& calls = last_calls_[choice.candidates.front().thread];
    if (!calls.empty() && !calls.back().function.empty()) {
      return conditions_.push_back(fmt::format("{} goes on from {}", text, calls.back().text()));
    }
  }
  conditions_.push_back(text + " at " + format_time(choice.time));
}

void Narrator::on_trace(const TraceEvent& event) {
  Meanwhile* const hold = open_hold();
  if (hold == nullptr) return;
  const bool is_taken =
      (event.fact == Fact::delivered && !hold->has_woken) || event.fact == Fact::killed;
  if (is_taken && Pid{event.process} == hold->process && hold->signal.empty()) {
    hold->signal = profile_.signals().name_of(event.signal) + " comes first";
  } else if (event.fact == Fact::expired && hold->timer.empty()) {
    hold->timer = labels_.of(event.timer) + " expires meanwhile";
  }
}

// The thread that was held up is the likeliest to have missed something.
void Narrator::on_deadlock(const World& world) {
  auto found = world.threads.find(meanwhile_ ? meanwhile_->thread : Kernel::kFirstThread);
  if (found == world.threads.end()) found = world.threads.begin();
  const Thread& thread = found->second;
  const std::vector<Site>& calls = last_calls_[thread.id];
  if (!thread.call || calls.empty()) {
    hang_ = label(thread) + (thread.process.stopped ? " stays stopped" : " spins for ever");
    return;
  }
  const Site& site = calls.back();
  const bool is_known = !conditions_.empty() && conditions_.back().ends_with(site.text());
  hang_ = (is_known ? site.function : site.text()) + " never returns";
  if (world.threads.size() > 1) hang_ += " in " + label(thread);
}

std::string Narrator::sentence(const std::string& ending) const {
  const std::string& last = hang_.empty() ? ending : hang_;
  if (conditions_.empty()) return fmt::format("Even in the plain run, {}.", last);
  std::string effect;
  if (meanwhile_) {
    for (const std::string& one :
         {meanwhile_->timer, meanwhile_->other_thread, meanwhile_->signal}) {
      if (!one.empty()) effect = one + ", and ";
    }
  }
  std::string text = "If " + conditions_.front();
  for (size_t i = 1; i < conditions_.size(); ++i) {
    text +=
        conditions_[i] == conditions_[i - 1] ? ", and then again" : ", and if " + conditions_[i];
  }
  return fmt::format("{}, {}{}.", text, effect, last);
}

std::string Narrator::advice() const {
  if (has_lines_) return "";
  return locator_.lacks_addr2line() ? "For source lines, install addr2line, which is in binutils."
                                    : "For source lines, compile the program with -g.";
}

}  // namespace timersim::exec
