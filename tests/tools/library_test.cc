// The scenario library as a whole: it covers every clause, and it pins every rule.
#include <deque>
#include <map>
#include <set>

#include "kernel/rules.h"
#include "tests/tools/fixture.h"
#include "tools/cli/files.h"
#include "tools/language/parser.h"
#include "tools/machines/model/simulator.h"

namespace timersim {
namespace {

class Library : public testing::Test {
 protected:
  Library() {
    for (const std::string& path : find_scenarios({"scenarios"})) {
      const Source& source = sources_.emplace_back(path, read_file(path));
      for (const Profile* profile : profiles_of(source)) by_profile_[profile].push_back(&source);
    }
  }

  // Whether a scenario of `original` fails an expectation on `changed`.
  bool notices(const Profile& original, const Profile& changed) {
    return std::ranges::any_of(by_profile_[&original], [&](const Source* source) {
      auto scenario = parse(*source, changed);
      if (!scenario) return false;
      scenario->config.max_steps = 20'000;
      RunListener nobody;
      const auto failure = simulate(*scenario, nobody);
      return failure && failure->kind != Failure::Kind::limit_reached;
    });
  }

  // Whether changing the rule from this answer to another system's is noticed on some profile.
  bool pins(const RuleInfo& rule, int64_t answer, const std::set<int64_t>& answers) {
    for (const Profile& profile : all_profiles()) {
      for (const int64_t other : answers) {
        if (rule.value(profile) != answer || other == answer) continue;
        Profile flipped = profile;
        rule.set_value(flipped, other);
        if (notices(profile, flipped)) return true;
      }
    }
    return false;
  }

 private:
  std::deque<Source> sources_;
  std::map<const Profile*, std::vector<const Source*>> by_profile_;
};

TEST_F(Library, NoticesNothingWhenNoRuleIsChanged) {
  for (const Profile& profile : all_profiles())
    EXPECT_FALSE(notices(profile, profile)) << profile.name;
}

TEST_F(Library, SomeScenarioFailsWhenAnyAnswerToAnyRuleIsFlipped) {
  for (const RuleInfo& rule : all_rules()) {
    std::set<int64_t> answers;
    for (const Profile& profile : all_profiles()) answers.insert(rule.value(profile));
    for (const int64_t answer : answers) {
      // The language has no way to say that an output was left unwritten.
      if (rule.name == "old_value_despite_error" && answer == 0) continue;
      // Where all systems agree, the scenarios must tell their answer from the one that is left.
      EXPECT_TRUE(pins(rule, answer, answers.size() > 1 ? answers : std::set<int64_t>{1 - answer}))
          << rule.name << " = " << answer;
    }
  }
}

TEST(Spec, TheLibraryCoversEveryClause) {
  const Reply reply = invoke({"spec", "scenarios"});
  EXPECT_EQ(reply.status, 0);
  EXPECT_THAT(reply.out, testing::EndsWith(" clauses, 0 without a scenario\n"));
}

TEST(Spec, AClauseWithNoScenarioIsAFailure) {
  const Reply reply = invoke({"spec", "-"}, "spec aix.alarm\nalarm(1)\n");
  EXPECT_EQ(reply.status, 1);
  EXPECT_THAT(reply.out, testing::HasSubstr("after so many seconds.\n    -\n"));
  EXPECT_THAT(reply.out, testing::HasSubstr("no scenario checks this"));
}

TEST(Spec, ExplainsOneClause) {
  const Reply reply = invoke({"spec", "timer.overrun-cap"});
  EXPECT_EQ(reply.status, 0);
  EXPECT_THAT(reply.out,
              testing::StartsWith("timer.overrun-cap  (POSIX.1-2001 timer_getoverrun)\n"
                                  "  The count stops at DELAYTIMER_MAX.\n    scenarios/"));
}

TEST(Spec, AnUnknownIdIsAnErrorWithASuggestion) {
  for (const Reply& reply :
       {invoke({"spec", "timer.overun"}), run_text("spec timer.overun\nalarm(1)\n")}) {
    EXPECT_EQ(reply.status, 2);
    EXPECT_THAT(reply.err, testing::HasSubstr("did you mean 'timer.overrun'?"));
  }
}

TEST(Spec, WordsAreSearchedFor) {
  using testing::HasSubstr;
  EXPECT_THAT(invoke({"spec", "alarm"}).out,
              testing::AllOf(HasSubstr("aix.alarm-cancel"), HasSubstr("itimer.mixing"),
                             testing::Not(HasSubstr("timer.overrun"))));
  EXPECT_THAT(
      invoke({"spec", "ALARM", "cancels"}).out,
      testing::AllOf(HasSubstr("aix.alarm-cancel"), testing::Not(HasSubstr("itimer.mixing"))));
  EXPECT_THAT(invoke({"spec", "banana"}).err, HasSubstr("no clause mentions 'banana'"));
  EXPECT_THAT(invoke({"spec", "alarm", "signalfd"}).err, HasSubstr("all of those words"));
}

}  // namespace
}  // namespace timersim
