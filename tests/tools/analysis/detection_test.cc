// Detection, with the model standing in for a kernel whose answers are known.
#include "tools/analysis/detect/detection.h"

#include <set>

#include "tests/tools/fixture.h"
#include "tools/analysis/detect/measured_linux.h"
#include "tools/analysis/detect/probes.h"
#include "tools/language/profile_file.h"
#include "tools/language/profile_words.h"
#include "tools/machines/model/simulator.h"

namespace timersim {
namespace {

ProbedSystem system_like(const Profile& truth) {
  return {truth.hz.value, truth.highres,
          [truth](Scenario& probe, RunListener& listener) {
            probe.config.profile = truth;
            simulate(probe, listener);
            return std::optional<std::string>();
          },
          truth.preempt_rt};
}

Source library_file(const std::string& name) {
  return {name, read_file("scenarios/" + name + ".tsim")};
}

TEST(Detection, EveryProbeTellsAnswersApartAndNoneMistakesOne) {
  for (const Probe& probe : all_probes()) {
    const RuleInfo& rule = *find_rule(probe.rule);
    std::set<int64_t> answers;
    for (const Profile& profile : all_profiles()) answers.insert(rule.value(profile));
    std::set<std::vector<int64_t>> outcomes;
    for (const int64_t answer : answers) {
      Profile truth = all_profiles().front();
      rule.set_value(truth, answer);
      const Findings findings = measure_all_rules(system_like(truth));
      for (const auto& [other, finding] : findings) {
        EXPECT_TRUE(finding.allows(other->value(truth)))
            << other->name << ", when " << rule_setting(rule, truth);
      }
      EXPECT_THAT(findings.at(&rule).answers, testing::Contains(answer)) << rule.name;
      outcomes.insert(findings.at(&rule).answers);
    }
    EXPECT_EQ(outcomes.size() > 1, answers.size() > 1) << rule.name;
  }
}

TEST(Detection, EachLinux6IsFoundExactlyByTheQuickProbes) {
  for (const Profile* truth : linux_6_profiles()) {
    const MeasuredLinux kernel(measure_linux_6_rules(system_like(*truth)));
    EXPECT_EQ(kernel.profile().name, truth->name);
    for (const RuleInfo* rule : differing_rules(kernel.profile(), *truth))
      ADD_FAILURE() << rule->name;
  }
}

// As Linux 6.8 is, with another tick and no RTC.
Profile between_releases() {
  Profile truth = *find_profile("linux-6.1");
  truth.timer_prefers_running_thread.value = true;
  truth.silent_timer_outlives_disarming.value = true;
  truth.wake_alarm_clocks.value = false;
  truth.hz.value = 1000;
  return truth;
}

TEST(Detection, ThePrintedFileGivesTheSystemBack) {
  Profile truth = between_releases();
  truth.null_timer_setting.value = NullTimerSetting::efault;
  const Findings findings = measure_all_rules(system_like(truth));
  const std::string text = write_findings(findings, nearest_linux_6(findings), "a \"#\" kernel");
  EXPECT_THAT(text, testing::HasSubstr("base linux-6.1\n"));
  EXPECT_THAT(text, testing::HasSubstr("#   monotonic_counts_suspend: the machine would have"));
  const OwnedProfile read = parse_profile_file(Source("found", text)).value();
  EXPECT_THAT(differing_rules(*read, truth), testing::IsEmpty());
  EXPECT_EQ(read->title, "a \"#\" kernel");
}

TEST(Detection, AKernelBetweenReleasesRunsTheFilesThatFitItAndNamesTheRuleForTheRest) {
  const MeasuredLinux kernel(measure_linux_6_rules(system_like(between_releases())));
  const auto reason = [&](const std::string& name) {
    return kernel.reason_to_skip(library_file(name)).value_or("runs");
  };
  EXPECT_EQ(reason("posix_timers/silent_timer_after_disarming"), "runs");
  EXPECT_EQ(reason("systems/linux-6/itimer_goes_to_first_thread"), "runs");
  EXPECT_EQ(reason("systems/linux-6/old_expiries_leak"), "runs");
  EXPECT_EQ(reason("systems/linux-6/alarm_clocks_without_rtc"), "runs");
  EXPECT_EQ(reason("systems/linux-6/silent_timer_disarms"),
            "it needs silent_timer_outlives_disarming = no, and this kernel's answer is yes");
  EXPECT_THAT(reason("systems/linux-6/old_expiries_forgotten"),
              testing::StartsWith("it needs overrun_on_set = cleared"));
  EXPECT_THAT(reason("cpu_time/short_interval_falls_behind"), testing::EndsWith("tick is 1ms"));
}

TEST(Detection, ARealTimeKernelSkipsTheFilesThatNeedTheRunningThreadForAWallTimer) {
  Profile truth = *find_profile("linux-6.12");
  truth.preempt_rt.value = true;
  const MeasuredLinux kernel(measure_linux_6_rules(system_like(truth)));
  EXPECT_THAT(differing_rules(kernel.profile(), truth), testing::IsEmpty());
  EXPECT_EQ(kernel.reason_to_skip(library_file("systems/linux-6/running_thread_preferred")),
            "it needs preempt_rt = no, and this kernel's answer is yes");
  // As Debian's 6.12.122-rt does.
  EXPECT_TRUE(holds_on_model(Source("", R"(
    sigaction(SIGALRM, catch)
    pthread_create() = worker
    timer_create(CLOCK_MONOTONIC) = wall
    timer_create(CLOCK_PROCESS_CPUTIME_ID) = cpu
    timer_settime(wall, 0, {value=50ms})
    timer_settime(cpu, 0, {value=98ms})
    worker: compute(150ms)
    @50ms expect SIGALRM {timer=wall}
    @100ms worker: expect SIGALRM {timer=cpu})"),
                             truth));
}

TEST(Detection, AnAnswerThatNoLinux6GivesExcusesNothing) {
  Profile buggy = all_profiles().front();
  buggy.signal_after_delete.value = StaleSignal::withdrawn;
  const MeasuredLinux kernel(measure_linux_6_rules(system_like(buggy)));
  EXPECT_THAT(differing_rules(kernel.profile(), all_profiles().front()), testing::IsEmpty());
  for (const std::string name : {"stale_signal_dropped", "stale_signal_delivered"}) {
    const Source file = library_file("systems/linux-6/" + name);
    EXPECT_EQ(kernel.reason_to_skip(file), std::nullopt) << name;
    EXPECT_FALSE(holds_on_model(file, buggy)) << name;
  }
}

TEST(Detection, AProbeThatCannotRunIsNoFaultOfTheKernels) {
  const ProbedSystem unreachable{250, true, [](Scenario&, RunListener&) { return "no /proc"; }};
  const MeasuredLinux kernel(measure_linux_6_rules(unreachable));
  EXPECT_THAT(kernel.reason_to_skip(library_file("systems/linux-6/old_expiries_leak")).value_or(""),
              testing::EndsWith("could not be measured: no /proc"));
}

}  // namespace
}  // namespace timersim
