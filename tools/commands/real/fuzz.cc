#include "tools/commands/real/fuzz.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "tools/analysis/fuzz/outcome_match.h"
#include "tools/analysis/fuzz/shrinker.h"
#include "tools/language/calls.h"
#include "tools/language/profile_words.h"

namespace timersim {
namespace {

class Fuzzer {
 public:
  Fuzzer(const FuzzOptions& options, std::ostream& out, std::ostream& progress)
      : options_(options), out_(out), progress_(progress) {}

  void try_seeds(uint64_t first, uint64_t end) {
    std::vector<Draft> drafts;
    std::vector<Source> sources;
    for (uint64_t seed = first; seed < end; ++seed) {
      Draft draft = generator_.generate(seed, reach_);
      const std::string scenario = generator_.complete(draft).value();
      drafts.push_back(std::move(draft));
      sources.emplace_back(fmt::format("fuzz-{}.tsim", seed), scenario);
    }
    const std::vector<RealResult> results = judge(sources, matches_);
    for (size_t i = 0; i < results.size(); ++i) {
      if (results[i].verdict == Verdict::broken) throw UsageError{results[i].reason()};
      agreed_ += results[i].verdict == Verdict::passed ? 1 : 0;
      if (results[i].verdict == Verdict::skipped) {
        ++skipped_;
        progress_ << fmt::format("{} skipped: {}\n", results[i].file, results[i].reason());
      }
      if (results[i].verdict == Verdict::failed) report(drafts[i], sources[i], results[i]);
    }
  }

  std::string tally() const {
    return fmt::format("{} agreed, {} disagreed, {} skipped\n", agreed_, disagreed_, skipped_);
  }

  ExitCode finish() {
    std::vector<std::string_view> missed;
    for (const CallSpec& call : all_calls()) {
      if (!reach_.calls.contains(call.name)) missed.push_back(call.name);
    }
    out_ << fmt::format("calls reached: {}\ncalls not reached: {}\nclauses reached: {}\n",
                        fmt::join(reach_.calls, " "), fmt::join(missed, " "),
                        fmt::join(reach_.clauses, " "));
    if (options_.has_races) {
      using enum OutcomeMatch::Kind;
      out_ << fmt::format("outcomes: {} of the default run, {} of another order, {} with a delay\n",
                          matches_[default_run], matches_[another_order], matches_[with_delay]);
    }
    out_ << tally();
    return disagreed_ == 0 && agreed_ > 0 ? ExitCode::ok : ExitCode::failed;
  }

 private:
  using Matches = std::map<OutcomeMatch::Kind, int64_t>;

  std::vector<RealResult> judge(const std::vector<Source>& sources, Matches& matches) const {
    if (!options_.has_races) return run_on_real_kernel(sources, options_.real);
    RealOptions observing = options_.real;
    observing.kind = RealJob::Kind::observe;
    std::vector<RealResult> results = run_on_real_kernel(sources, observing);
    for (size_t i = 0; i < results.size(); ++i) {
      RealResult& result = results[i];
      if (result.verdict != Verdict::passed) continue;
      const OutcomeMatch match =
          match_outcome(sources[i], *observing.profile, result.output, observing.tolerance);
      ++matches[match.kind];
      if (match.kind != OutcomeMatch::Kind::none) continue;
      result.verdict = Verdict::failed;
      result.diagnostics = {
          Diagnostic::about(result.file, "the kernel's outcome is not among those found")};
      std::vector<std::string>& notes = result.diagnostics.back().notes;
      notes = match.differences;
      if (match.was_cut_short) notes.emplace_back("the search was cut short");
    }
    return results;
  }

  void report(const Draft& draft, Source source, RunResult result) {
    const auto disagrees = [&](const std::vector<std::string>& scenarios) {
      std::vector<Source> sources;
      sources.reserve(scenarios.size());
      for (const std::string& text : scenarios) sources.emplace_back(source.name(), text);
      std::vector<bool> verdicts;
      Matches uncounted;
      for (const RunResult& one : judge(sources, uncounted)) {
        verdicts.push_back(one.verdict == Verdict::failed);
        if (std::ranges::count(verdicts, true) != 1 || !verdicts.back()) continue;
        // The shrinker goes on from the first that fails.
        source = sources[verdicts.size() - 1];
        result = one;
      }
      return verdicts;
    };
    if (disagreed_++ < options_.most_to_shrink) shrink(draft, generator_, disagrees);
    out_ << result.details(options_.style) << '\n';
    options_.save(source);
  }

  const FuzzOptions& options_;
  std::ostream& out_;
  std::ostream& progress_;
  const Generator generator_{*options_.real.profile, options_.real.tolerance,
                             /*may_set_clock=*/options_.real.kernel_image.has_value(),
                             options_.has_races};
  Reach reach_;
  Matches matches_;
  int64_t agreed_ = 0;
  int64_t disagreed_ = 0;
  int64_t skipped_ = 0;
};

// The saved scenarios name only the built-in profile, so say what else they were made with.
void describe_kernel(const Profile& measured, std::ostream& out) {
  std::string rules;
  for (const RuleInfo* rule : differing_rules(measured, *find_profile(measured.name))) {
    rules += (rules.empty() ? ", but with " : ", ") + rule_setting(*rule, measured);
  }
  out << fmt::format("the kernel measures as {}{}\n", measured.name, rules);
}

}  // namespace

ExitCode fuzz(FuzzOptions options, std::ostream& out, std::ostream& progress) {
  const OwnedProfile measured =
      options.real.profile == nullptr ? identify_kernel(options.real) : nullptr;
  if (measured) {
    options.real.profile = measured.get();
    describe_kernel(*measured, progress);
  }
  Fuzzer fuzzer(options, out, progress);
  const uint64_t batch = options.real.kernel_image ? 1000 : 10;  // A guest boots for each batch.
  for (uint64_t done = 0; done < options.count;) {
    const uint64_t first = options.first_seed + done;
    done = std::min(done + batch, options.count);
    fuzzer.try_seeds(first, options.first_seed + done);
    out.flush();
    progress << fmt::format("{} of {}: {}", done, options.count, fuzzer.tally());
  }
  return fuzzer.finish();
}

}  // namespace timersim
