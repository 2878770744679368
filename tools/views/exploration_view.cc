#include "tools/views/exploration_view.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <functional>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "tools/language/encoding.h"
#include "tools/language/format.h"
#include "tools/views/formats.h"
#include "tools/views/table.h"

namespace timersim {
namespace {

constexpr size_t kMostOutcomeRows = 12;
constexpr size_t kProseWidth = 100;

void write_prose(std::ostream& out, const std::string& margin, const std::string& text) {
  write_wrapped(out, margin, printable(text), kProseWidth);
}

std::string so_many(size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

// Empty for the default run.
std::string conditions_of(const Account& account) {
  std::vector<std::string> parts;
  if (!account.rules.empty())
    parts.push_back(fmt::format("the system has {}", fmt::join(account.rules, ", ")));
  for (const ChoiceMade& choice : account.choices) {
    if (!choice.text.empty()) parts.push_back(choice.text);
  }
  return fmt::format("{}", fmt::join(parts, " and "));
}

// Times differ nearly everywhere after a delay, so they are no reason to show a row.
Happening::Cell without_times(const Happening* happening) {
  Happening::Cell parts;
  for (size_t i = 0; happening != nullptr && i < happening->cell.size(); ++i) {
    if (!happening->parts[i].time) parts.push_back(happening->cell[i]);
  }
  return parts;
}

// In the order in which they first happened.
std::vector<Happening::Key> keys_to_show(const Source& source,
                                         const std::vector<Account>& accounts) {
  std::map<Happening::Key, std::pair<Instant, size_t>> earliest;
  for (const Account& account : accounts) {
    const size_t failed_line =
        account.failure ? source.position_of(account.failure->where).line : SIZE_MAX;
    const Instant failed_at = account.failure ? account.failure->time : Instant::never();
    for (const auto& entry : account.seen.happenings) {
      const Happening::Key& key = entry.first;
      const Happening& happening = entry.second;
      const bool may_have_failed =
          happening.time == failed_at && (key.line == failed_line || key.line == 0);
      const auto agrees = [&](const Account& other) {
        if (other.seen.cut_short && other.seen.find(key) == nullptr) return true;  // Not known.
        return may_have_failed ? other.seen.cell(key) == happening.cell
                               : without_times(other.seen.find(key)) == without_times(&happening);
      };
      if (std::ranges::all_of(accounts, agrees)) continue;
      const std::pair when(happening.time, happening.order);
      auto& known = earliest.try_emplace(key, when).first->second;
      known = std::min(known, when);
    }
  }
  std::vector<Happening::Key> keys;
  keys.reserve(earliest.size());
  for (const auto& [key, when] : earliest) keys.push_back(key);
  std::ranges::stable_sort(keys, {}, [&](const Happening::Key& key) { return earliest.at(key); });
  return keys;
}

void write_side_by_side(std::ostream& out, const Source& source,
                        const std::vector<Account>& accounts) {
  std::vector<TableRow> table;
  std::vector<Happening::Cell> cells;
  cells.reserve(accounts.size());
  for (const Account& account : accounts) {
    cells.push_back(
        {fmt::format("outcome {}", cells.size() + 1), account.witness.holds ? "holds" : "breaks"});
  }
  add_stacked_cells(table, cells);
  const std::vector<Happening::Key> keys = keys_to_show(source, accounts);
  for (size_t row = 0; row < std::min(keys.size(), kMostOutcomeRows); ++row) {
    const Happening::Key& key = keys[row];
    table.insert(table.end(),
                 {{}, {(key.line == 0 ? "" : fmt::format("line {}: ", key.line)) + key.name()}});
    std::ranges::transform(accounts, cells.begin(),
                           [&](const Account& account) { return account.seen.cell(key); });
    add_stacked_cells(table, cells);
  }
  write_table(out, table);
  if (keys.size() > kMostOutcomeRows)
    out << "\n... and " << so_many(keys.size() - kMostOutcomeRows, "more difference") << '\n';
  out << '\n';
}

void write_outcomes(std::ostream& out, const Source& source, const Exploration& found) {
  if (found.accounts.size() > 1) write_side_by_side(out, source, found.accounts);
  if (found.accounts.size() == 1 && found.breaking == 0) return;
  size_t number = 0;
  for (const Account& account : found.accounts) {
    const std::string conditions = conditions_of(account);
    write_prose(out, fmt::format("outcome {}: ", ++number),
                account.failure      ? breaking_sentence(account)
                : conditions.empty() ? "The default run, which holds."
                                     : "If " + conditions + ", the file holds.");
  }
  if (found.outcomes > number)
    out << "... and " << so_many(found.outcomes - number, "more outcome") << '\n';
  out << '\n';
}

// Each point once, at its first line that matters most.
void write_unvaried(std::ostream& out, const Source& source, std::vector<UnvariedPoint> points) {
  std::ranges::stable_sort(points, std::greater(), &UnvariedPoint::is_relied_on);
  std::set<OpenPoint> written;
  for (const auto& [point, where, is_relied_on] : points) {
    if (!written.insert(point).second) continue;
    write_prose(out, fmt::format("line {}: ", source.position_of(where).line),
                statement_of(point) + ". Only the model's own answer was tried" +
                    (is_relied_on ? ", and the file relies on it." : "."));
  }
}

std::string verdict_on(const Exploration& found) {
  const std::string outcomes = so_many(found.outcomes, "outcome");
  if (found.breaking > 0) return fmt::format("breaks in {} of {}", found.breaking, outcomes);
  if (!found.holds()) return "undecided, with " + outcomes + " so far";
  return found.outcomes == 1 ? "holds in its only outcome" : "holds in all " + outcomes;
}

}  // namespace

std::string breaking_sentence(const Account& account) {
  const std::string conditions = conditions_of(account);
  return fmt::format("{}, {}.", conditions.empty() ? "In the default run" : "If " + conditions,
                     account.consequence);
}

void write_exploration(std::ostream& out, const Source& source, const Exploration& exploration) {
  write_outcomes(out, source, exploration);
  if (exploration.breaking == 0) write_unvaried(out, source, exploration.unvaried);
  const Duration delay = exploration.delay;
  out << printable(
      fmt::format("{} on {}, with {}: {} ({})\n", source.name(), exploration.profile->name,
                  delay.is_zero() ? "no delay" : "up to " + format_duration(delay) + " of delay",
                  verdict_on(exploration), so_many(static_cast<size_t>(exploration.runs), "run")));
  if (exploration.ran_out_of_runs) {
    out << "The search was cut short, so there may be more outcomes: raise --max-runs"
        << (delay.is_zero() ? ".\n" : ", or lower --delay.\n");
  }
  if (exploration.ran_out_of_memory) {
    out << "The search was cut short at its limit on memory, so there may be more outcomes.\n";
  }
  if (exploration.ran_out_of_steps) {
    out << "The search was cut short where a run reached a limit, so there may be more outcomes.\n";
  }
}

void write_margin(std::ostream& out, const Source& source, const Margin& margin) {
  write_exploration(out, source, margin.exploration);
  if (!margin.least) {
    if (!margin.is_certain) out << "The margin is not known.\n";
    if (margin.is_certain)
      out << "No delay up to " << format_duration(margin.exploration.delay) << " breaks it.\n";
  } else if (margin.least->is_zero()) {
    out << "There is no margin: it breaks with no delay.\n";
  } else if (margin.is_certain) {
    out << "The least delay that breaks it is " << format_duration(*margin.least) << ".\n";
  } else {
    out << "A delay of " << format_duration(*margin.least)
        << " breaks it. Less may too: a search with less was cut short.\n";
  }
}

}  // namespace timersim
