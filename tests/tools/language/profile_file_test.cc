#include "tools/language/profile_file.h"

#include <sys/stat.h>

#include <random>

#include "tests/tools/fixture.h"
#include "tools/cli/files.h"
#include "tools/commands/real/guest_job.h"
#include "tools/language/parser.h"
#include "tools/language/profile_words.h"
#include "tools/machines/model/simulator.h"

namespace timersim {
namespace {

class ProfileFile : public testing::Test {
 protected:
  static constexpr const char* kStart = "timersim-profile 1\nbase linux\n";
  // Holds with the tick of `profile_`, and with no built-in Linux's.
  static constexpr const char* kTick = "clock_getres(CLOCK_MONOTONIC_COARSE) = 0 {res=20ms}\n";

  std::string error_in(const std::string& text) const {
    const Reply reply = invoke({"profiles", folder_.write("bad.profile", text)});
    EXPECT_EQ(reply.status, 2) << text;
    return reply.err;
  }

  const ScratchFolder folder_;
  const std::string profile_ =
      folder_.write("my systems/slow.profile", std::string(kStart) + "hz = 50\n");
};

TEST_F(ProfileFile, EveryBuiltInProfileComesBackWhole) {
  for (const Profile& profile : all_profiles()) {
    const OwnedProfile read = parse_profile_file(Source("", write_profile_file(profile))).value();
    EXPECT_EQ(read->name, profile.name);
    EXPECT_EQ(read->title, profile.title);
    for (const RuleInfo& rule : all_rules()) {
      EXPECT_EQ(rule.value(*read), rule.value(profile)) << rule.name;
      EXPECT_EQ(rule.basis(*read), rule.basis(profile)) << rule.name;
      if (rule.basis(profile) != Basis::documented) continue;
      EXPECT_EQ(rule.source(*read), rule.source(profile)) << rule.name;
    }
  }
}

TEST_F(ProfileFile, EveryAnswerOfEveryRuleHasAWord) {
  for (const RuleInfo& rule : all_rules()) {
    const std::vector<std::string> words = answer_words(rule);
    ASSERT_EQ(words.size(), rule.answers.size()) << "add " << rule.name << " to profile_words.cc";
    if (words.empty()) continue;
    EXPECT_EQ(words.front() == "no", rule.answers.front() == "no") << rule.name;
  }
}

// all_answers.txt has every rule and word of format 1, so add to it but change no word. Each line's
// comment is what `profiles` shows for that answer, which catches an enum that is reordered.
TEST_F(ProfileFile, EveryStoredWordKeepsItsMeaning) {
  std::istringstream lines(read_file("tests/tools/language/all_answers.txt"));
  int count = 0;
  for (std::string line; std::getline(lines, line); ++count) {
    const auto read = parse_profile_file(Source("", kStart + line));
    ASSERT_TRUE(read) << line;
    EXPECT_EQ(find_rule(line.substr(0, line.find(' ')))->answer(**read),
              line.substr(line.find("# ") + 2));
  }
  EXPECT_GT(count, 100);
}

TEST_F(ProfileFile, ReadsAsPeopleSaveIt) {
  const std::string text =
      "# Mine.\r\n\r\nTimersim-Profile 1\r\nname = Slow-1\r\ntitle \"C# \\\"OS\\\"\" # Sic.\r\n"
      "base LINUX\r\n\tHZ 50 documented \"docs\\time.md#hz\";";
  std::string utf16 = "\xFF\xFE";
  for (const char c : text) utf16.append({c, '\0'});
  for (const std::string& bytes : {text, "\xEF\xBB\xBF" + text, utf16}) {
    EXPECT_THAT(invoke({"profiles", "--format", "profile", folder_.write("p", bytes)}).out,
                testing::AllOf(testing::HasSubstr("name Slow-1\ntitle \"C# \\\"OS\\\"\"\n"),
                               testing::HasSubstr("hz = 50  documented \"docs\\\\time.md#hz\"\n")));
  }
}

TEST_F(ProfileFile, AMistakeIsGivenWithItsPlaceAndCause) {
  const std::pair<std::string, std::string> cases[] = {
      {"hz = 0", ":3:6: error: hz is a whole number from 1 to 1000000"},
      {"timer_max = -1", ":3:13: error: timer_max is a whole number from 1 to"},
      {"overrun_max = unlimited", ":3:15: error: overrun_max is a whole number"},
      {"timerfds = no", ":3:1: error: unknown rule 'timerfds'; did you mean 'timerfd'?"},
      {"overrun_cap = wrap", ":3:15: error: overrun_cap cannot be 'wrap'; did you mean 'wraps'?"},
      {"timerfd =", "expected one of no, yes"},
      {"hz = 5\nhz = 6", ":4:1: error: 'hz' is set twice: first on line 3"},
      {"hz = 5 documented", "expected the source, in straight double quotes"},
      {"hz = 5 guessed", ":3:8: error: expected 'measured'"},
      {"title \"open", ":3:7: error: this text is never closed"},
      {"title \"\a\"", "control character"},
      {"name <b>", ":3:6: error: a name is one word"},
      {"first_timer_id = 3\ntimer_max = 2", ":4:1: error: timer_max cannot be less"},
  };
  for (const auto& [lines, message] : cases) {
    EXPECT_THAT(error_in(kStart + lines), testing::HasSubstr(message));
  }
  EXPECT_THAT(error_in(""), testing::HasSubstr("not a profile file"));
  EXPECT_THAT(error_in("alarm(1)\n"),
              testing::HasSubstr(":1:1: error: this is not a profile file"));
  EXPECT_THAT(error_in("timersim-profile 2\n"), testing::HasSubstr("needs a newer timersim"));
  EXPECT_THAT(error_in("timersim-profile 1\n"), testing::HasSubstr("'base linux'"));
  EXPECT_THAT(error_in("timersim-profile 1\nhz = 5\n"), testing::HasSubstr(":2:1: error: a line"));
  EXPECT_THAT(error_in("timersim-profile 1\nbase linus\n"), testing::HasSubstr("mean 'linux'?"));
  EXPECT_THAT(invoke({"profiles", "gone.profile"}).err,
              testing::HasSubstr("cannot read the profile file 'gone.profile': No such file"));
}

TEST_F(ProfileFile, StandsForANameInEveryCommand) {
  using testing::HasSubstr;
  EXPECT_THAT(invoke({"run", "--profile", profile_, "-"}, kTick).out,
              HasSubstr("pass  <stdin> (slow.profile)"));
  EXPECT_THAT(invoke({"trace", "--profile", profile_, "-"}, kTick).out, HasSubstr("res=20ms"));
  EXPECT_THAT(invoke({"compare", "--profile", "linux", "--profile", profile_, "-"}, kTick).out,
              HasSubstr("hz"));
  EXPECT_THAT(invoke({"profiles", profile_}).out, HasSubstr("A tick is 20ms"));
  const std::string saved = folder_.path() + "/saved.tsim";
  EXPECT_EQ(invoke({"repl", "--profile", profile_}, kTick + ("save " + saved)).status, 0);
  EXPECT_THAT(invoke({"run", saved}).out, HasSubstr("(slow.profile)\n1 passed"));

  const std::string failing = folder_.write("fails.tsim", "alarm(0) = 1\n");
  for (const std::string word : {"slow.profile", "my systems/slow.profile", "linux"}) {
    const std::string list = folder_.write("known.txt", "fails.tsim (" + word + ")\n");
    EXPECT_EQ(invoke({"run", "--profile", profile_, "--known-failures", list, failing}).status,
              word == "linux" ? 1 : 0);
  }
}

TEST_F(ProfileFile, AScenarioNamesOneFromItsOwnFolder) {
  const std::string line = "profile \"../my systems/slow.profile\"\n";
  const std::string path =
      folder_.write("tests/a.tsim", line + "clock_getres(CLOCK_MONOTONIC_COARSE)\n");
  EXPECT_EQ(invoke({"run", "--update", path}).status, 0);
  EXPECT_EQ(read_file(path), line + kTick);
  EXPECT_EQ(invoke({"repl", path}, kTick).status, 0);

  std::istringstream nothing;
  const GuestJob in_guest = read_guest_job(write_guest_job(
      {.profile = find_profile("aix")}, read_document(path, nothing).value().source));
  EXPECT_EQ(profiles_of(in_guest.source).front()->hz.value, 50);
  EXPECT_THAT(differing_rules(*in_guest.job.profile, *find_profile("aix")), testing::IsEmpty());
}

TEST_F(ProfileFile, AScenarioThatNamesAWrongFileOrAPipeIsWrong) {
  folder_.write("bad.profile", std::string(kStart) + "hz = 0\n");
  EXPECT_THAT(invoke({"run", folder_.write("a.tsim", "profile bad.profile\nalarm(0)\n")}).out,
              testing::ContainsRegex("a.tsim:1:9: error: .*bad.profile:3:6: hz is a whole"));
  ASSERT_EQ(mkfifo((folder_.path() + "/pipe.profile").c_str(), 0600), 0);
  EXPECT_THAT(invoke({"run", folder_.write("a.tsim", "profile pipe.profile\nalarm(0)\n")}).out,
              testing::HasSubstr("it is not a regular file"));
}

TEST_F(ProfileFile, AThreadsOwnTimerSendsSigalrmWhereThereIsNoSigtalrm) {
  folder_.write("mixed.profile", std::string(kStart) + "aix_calls = yes\n");
  const Reply reply = invoke({"run", folder_.write("a.tsim",
                                                   "profile mixed.profile\n"
                                                   "sigaction(SIGALRM, catch)\n"
                                                   "setitimer(ITIMER_REAL_TH, {value=1s})\n"
                                                   "@1s expect SIGALRM\n")});
  EXPECT_EQ(reply.status, 0) << reply.out;
}

// Under the sanitizers this also finds overflows.
TEST_F(ProfileFile, NoMixtureOfAnswersCrashesTheKernel) {
  std::mt19937 random(1);
  int finished = 0;
  for (const std::string& path : find_scenarios({"scenarios"})) {
    const Source source(path, read_file(path));
    for (int round = 0; round < 6; ++round) {
      Profile profile = *profiles_of(source).front();
      for (const RuleInfo& rule : all_rules()) {
        if (random() % 4 != 0) continue;
        const AnswerRange range = answer_range(rule);
        rule.set_value(profile, !rule.answers.empty()
                                    ? static_cast<int64_t>(random() % rule.answers.size())
                                : random() % 2 == 0 ? range.least
                                                    : range.most);
      }
      auto scenario = parse(source, profile);
      if (!scenario) continue;
      struct : RunListener {
        bool on_failure(const Failure& /*failure*/) override { return true; }
      } undeterred;
      scenario->config.max_steps = 5000;
      finished += simulate(*scenario, undeterred) ? 0 : 1;
    }
  }
  EXPECT_GT(finished, 1000);
}

}  // namespace
}  // namespace timersim
