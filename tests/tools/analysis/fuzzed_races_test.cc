#include "tests/tools/fixture.h"
#include "tools/analysis/explore/search.h"
#include "tools/analysis/fuzz/generator.h"
#include "tools/analysis/fuzz/outcome_match.h"
#include "tools/analysis/fuzz/sightings.h"
#include "tools/language/parser.h"
#include "tools/machines/model/simulator.h"

namespace timersim::fuzzed_races {

using testing::Contains;
using testing::HasSubstr;
using enum OutcomeMatch::Kind;

// The model stands in for a kernel, with `settings` for what the kernel does in its own way.
OutcomeMatch match(const std::string& settings, const std::string& scenario) {
  const Profile& profile = all_profiles().front();
  const Source as_run("kernel", settings + "\n" + scenario);
  const Scenario parsed = parse(as_run, profile).value();
  Sightings sightings(parsed);
  simulate(parsed, sightings);
  const std::string blank_lines(std::ranges::count(settings, '\n') + 1, '\n');
  return match_outcome({"model", blank_lines + scenario}, profile, sightings.text(), 1_ms);
}

TEST(FuzzedRaces, AnOutcomeIsFoundOnlyIfSomeChoicesLeadToIt) {
  const std::string scenario = R"(sigprocmask(SIG_BLOCK, [SIGRTMIN])
timer_create(CLOCK_MONOTONIC, {signo=SIGRTMIN}) = a
timer_create(CLOCK_MONOTONIC, {signo=SIGRTMIN}) = b
timer_settime(a, 0, {value=1s})
timer_settime(b, 0, {value=1s})
@1s sigtimedwait([SIGRTMIN], 0) = SIGRTMIN | EAGAIN
@2s timer_delete(b)
sigtimedwait([SIGRTMIN], 0) = SIGRTMIN | EAGAIN
wait until 3s
)";
  EXPECT_EQ(match("", scenario).kind, default_run);
  EXPECT_EQ(match("choice @1s after 5 calls: expiry 2", scenario).kind, another_order);
  const OutcomeMatch older = match("rule signal_after_delete = loses_details", scenario);
  EXPECT_EQ(older.kind, none);
  EXPECT_THAT(older.differences, Contains(HasSubstr("the kernel had line  9, sigtimedwait")));

  EXPECT_EQ(match("choice @1s after 2 calls: late 1us",
                  "sigprocmask(SIG_BLOCK, [SIGALRM])\nalarm(1)\n@1s sigpending()\nwait until 2s")
                .kind,
            with_delay);
}

// A search for every outcome is cut short long before it has made so many choices.
TEST(FuzzedRaces, AnOutcomeIsFoundThatTakesAChoiceAtEachOfManyTies) {
  const std::string scenario = R"(sigaction(SIGRTMIN, catch)
timer_create(CLOCK_MONOTONIC, {signo=SIGRTMIN}) = a
timer_create(CLOCK_MONOTONIC, {signo=SIGRTMIN}) = b
timer_settime(a, 0, {value=1s, interval=1s})
timer_settime(b, 0, {value=1s, interval=1s})
wait until 8.5s
)";
  std::string choices;
  for (int second = 1; second <= 8; ++second)
    choices += "choice @" + std::to_string(second) + "s after 5 calls: expiry 2\n";
  EXPECT_EQ(match(choices, scenario).kind, another_order);
}

TEST(FuzzedRaces, ManySeedsHaveSeveralOutcomesAndAreRefusedAsRaceFree) {
  const Profile& profile = all_profiles().front();
  const Generator racing(profile, 1_ms, /*may_set_clock=*/false, /*has_races=*/true);
  const Generator race_free(profile, 1_ms);
  Reach reach;
  int with_several = 0;
  for (uint64_t seed = 0; seed < 20; ++seed) {
    const Draft draft = racing.generate(seed, reach);
    const Source source("fuzz", racing.complete(draft).value());
    const SearchOptions options{
        .delay = 1_ns, .max_runs = 200, .horizon = horizon_of(*parse(source, profile))};
    if (search(source, profile, options).witnesses.size() > 1 && !race_free.complete(draft))
      ++with_several;
  }
  EXPECT_GE(with_several, 8);
  EXPECT_FALSE(reach.calls.contains("clock_settime"));
}

}  // namespace timersim::fuzzed_races
