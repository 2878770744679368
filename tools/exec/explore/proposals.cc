#include "tools/exec/explore/proposals.h"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

namespace timersim::exec {
namespace {

// Long enough for the threads that are ready to run until they block, and to read a few clocks.
constexpr Duration kMoment = 1_us;
// Events that are closer together than this mostly come of one another.
constexpr Duration kBurst = 50_us;
constexpr size_t kEventsAhead = 3;
constexpr int64_t kMostPeriods = 1000;

// A delay matters where it changes an order. So these end just after what is to come: the
// deadlines that are set, and what went on to happen in this run.
std::set<Duration> gaps_to_events(const Sighting& seen, const Survey& survey) {
  std::set<Duration> gaps;
  const auto add = [&](Instant event) {
    const Duration margin = seen.has_company ? kMoment : 0_ns;
    gaps.insert(rounded_up_to_digits(std::max(event - seen.time, 1_ns) + margin, 4));
  };
  for (const Instant deadline : seen.deadlines) add(deadline);
  if (!seen.has_company) return gaps;
  gaps.insert(kMoment);
  auto next = std::ranges::upper_bound(survey.instants, seen.time);
  for (size_t i = 0; i < kEventsAhead && next != survey.instants.end(); ++i) {
    next = std::upper_bound(next, survey.instants.end(), *next + kBurst);
    add(*std::prev(next));
  }
  return gaps;
}

std::set<Duration> lengths_to_try(const Sighting& seen, const Survey& survey) {
  std::set<Duration> lengths = gaps_to_events(seen, survey);
  if (seen.point.is_at_instruction()) {
    while (lengths.size() > kEventsAhead) lengths.erase(std::prev(lengths.end()));
    return lengths;
  }
  // Time itself may be what a program gets wrong: a second's end, a long stop.
  if (seen.reads_clock) lengths.insert(999_ms);
  const Duration period = survey.shortest_period;
  const Duration longest = period * kMostPeriods;  // Each period may cost another thread a turn.
  lengths.insert(std::min(rounded_up_to_digits(survey.length * 2 + 1_s, 1), longest));
  if (!seen.has_company) lengths.insert(std::min(3600_s, longest));
  if (period != Duration::max()) lengths.insert({period * 2, period * 4, period * 40});
  return lengths;
}

// A loop's first and last rounds differ most from the others.
int tier_of_round(size_t round, size_t rounds) {
  const size_t from_an_end = std::min(round, rounds - 1 - round);
  return from_an_end < 2 ? 0 : from_an_end < 8 ? 1 : 2;
}

// Of two delays with the same effect, the one before a call is the easier to tell.
int awkwardness(Point::Kind kind) {
  return kind == Point::Kind::before_call ? 0 : kind == Point::Kind::after_call ? 1 : 2;
}

}  // namespace

Duration rounded_up_to_digits(Duration length, int digits) {
  int64_t too_many = 1;
  for (int i = 0; i < digits; ++i) too_many *= 10;
  Duration unit = 1_ns;
  while (length / unit >= too_many) unit = unit * 10;
  return length.rounded_up(unit);
}

std::vector<Proposal> propose(const Survey& survey, Duration most) {
  std::map<std::pair<Point::Kind, uint64_t>, size_t> rounds;
  for (const Sighting& seen : survey.sightings) ++rounds[{seen.point.kind, seen.site}];
  std::map<std::pair<Point::Kind, uint64_t>, size_t> done;

  std::vector<Proposal> proposals;
  for (const Sighting& seen : survey.sightings) {
    const std::pair site(seen.point.kind, seen.site);
    const int tier = seen.is_in_library ? Proposal::kShuffled
                     : seen.point.is_at_instruction()
                         ? static_cast<int>(std::min<size_t>(done[site]++, 2))
                         : tier_of_round(done[site]++, rounds[site]);
    if (seen.answer != 0) {
      const Deviation only = {seen.point, seen.answer};
      if (only.delay() <= most) proposals.push_back({only, tier});
      continue;
    }
    for (const Duration length : lengths_to_try(seen, survey)) {
      if (most > 0_ns) proposals.push_back({{seen.point, std::min(length, most).ns()}, tier});
      if (length >= most) break;
    }
  }
  std::ranges::stable_sort(proposals, {}, [](const Proposal& one) {
    return std::tuple(one.tier, one.deviation.delay(), awkwardness(one.deviation.point.kind));
  });
  return proposals;
}

}  // namespace timersim::exec
