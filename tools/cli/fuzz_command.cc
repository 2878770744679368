#include <fmt/format.h>

#include <algorithm>
#include <fstream>

#include "tools/analysis/fuzz/shrinker.h"
#include "tools/cli/command.h"
#include "tools/cli/real_kernel.h"
#include "tools/language/calls.h"

namespace timersim {
namespace {

// The scenarios are as long as the tolerance makes them, so the host's is shorter than for `run`.
constexpr Duration kHostFuzzTolerance = 8_ms;

class Fuzzer {
 public:
  Fuzzer(const RealOptions& options, int64_t most_to_shrink, Console& console)
      : options_(options), most_to_shrink_(most_to_shrink), console_(console) {}

  void try_seeds(uint64_t first, uint64_t end) {
    std::vector<Draft> drafts;
    std::vector<Source> sources;
    for (uint64_t seed = first; seed < end; ++seed) {
      Draft draft = generator_.generate(seed, reach_);
      const std::string scenario = generator_.complete(draft).value();
      drafts.push_back(std::move(draft));
      sources.emplace_back(fmt::format("fuzz-{}.tsim", seed), scenario);
    }
    const std::vector<RealResult> results = run_on_real_kernel(sources, options_);
    for (size_t i = 0; i < results.size(); ++i) {
      if (results[i].verdict == Verdict::broken) throw UsageError{results[i].reason()};
      agreed_ += results[i].verdict == Verdict::passed ? 1 : 0;
      if (results[i].verdict == Verdict::skipped) {
        ++skipped_;
        console_.err << fmt::format("{} skipped: {}\n", results[i].file, results[i].reason());
      }
      if (results[i].verdict == Verdict::failed) report(drafts[i], sources[i], results[i]);
    }
  }

  std::string tally() const {
    return fmt::format("{} agreed, {} disagreed, {} skipped\n", agreed_, disagreed_, skipped_);
  }

  ExitCode finish() const {
    std::vector<std::string_view> missed;
    for (const CallSpec& call : all_calls()) {
      if (!reach_.calls.contains(call.name)) missed.push_back(call.name);
    }
    console_.out << fmt::format("calls reached: {}\ncalls not reached: {}\nclauses reached: {}\n{}",
                                fmt::join(reach_.calls, " "), fmt::join(missed, " "),
                                fmt::join(reach_.clauses, " "), tally());
    return disagreed_ == 0 && agreed_ > 0 ? ExitCode::held : ExitCode::failed;
  }

 private:
  void report(const Draft& draft, Source source, RunResult result) {
    const auto disagrees = [&](const std::vector<std::string>& scenarios) {
      std::vector<Source> sources;
      sources.reserve(scenarios.size());
      for (const std::string& text : scenarios) sources.emplace_back(source.name(), text);
      std::vector<bool> verdicts;
      for (const RunResult& one : run_on_real_kernel(sources, options_)) {
        verdicts.push_back(one.verdict == Verdict::failed);
        if (std::ranges::count(verdicts, true) != 1 || !verdicts.back()) continue;
        // The shrinker goes on from the first that fails.
        source = sources[verdicts.size() - 1];
        result = one;
      }
      return verdicts;
    };
    if (disagreed_++ < most_to_shrink_) shrink(draft, generator_, disagrees);
    console_.out << result.details(console_.style) << '\n';
    if (!(std::ofstream(source.name()) << source.text() << std::flush)) {
      throw UsageError{"cannot write " + source.name() + " in the current folder"};
    }
  }

  const RealOptions& options_;
  const int64_t most_to_shrink_;
  Console& console_;
  const Generator generator_{*options_.profile, options_.tolerance,
                             /*may_set_clock=*/options_.kernel_image.has_value()};
  Reach reach_;
  int64_t agreed_ = 0;
  int64_t disagreed_ = 0;
  int64_t skipped_ = 0;
};

ExitCode fuzz(const Arguments& arguments, Console& console) {
  if (!arguments.operands.empty()) throw UsageError{"fuzz takes only options"};
  const bool on_host = arguments.choice("on", {"host", "qemu"}) == "host";
  RealOptions options = real_options(arguments, on_host ? kHostFuzzTolerance : kGuestTolerance);
  const uint64_t first = arguments.whole_number("seed").value_or(1);
  const uint64_t end = first + arguments.positive_number("count").value_or(100);
  const int64_t most_to_shrink = arguments.whole_number("shrink").value_or(3);
  if (options.profile == nullptr) {
    const RunResult probe = run_on_real_kernel({Source("probe", "wait 0\n")}, options).front();
    if (probe.verdict != Verdict::passed)
      throw UsageError{"cannot fuzz this kernel: " + probe.reason()};
    options.profile = find_profile(probe.profile);
  }

  Fuzzer fuzzer(options, most_to_shrink, console);
  const uint64_t batch = on_host ? 10 : 1000;
  for (uint64_t seed = first; seed < end; seed += batch) {
    fuzzer.try_seeds(seed, std::min(seed + batch, end));
    console.out.flush();
    console.err << fmt::format("{} of {}: {}", std::min(seed + batch, end) - first, end - first,
                               fuzzer.tally());
  }
  return fuzzer.finish();
}

}  // namespace

Command fuzz_command() {
  return {
      "fuzz",
      "",
      "try made-up scenarios on the model and a real kernel, and save disagreements",
      {
          {"on", "MACHINE", "host, this kernel; or qemu"},
          kKernelOption,
          {"profile", "NAME", "the model to use (default: the kernel's own)"},
          {"seed", "N", "of the first scenario; the others count up from it (default: 1)"},
          {"count", "N", "how many scenarios (default: 100)"},
          {"shrink", "N", "cut down the first N disagreements (default: 3)"},
          {"tolerance", "TIME", "how late the kernel may be (default: host 8ms, qemu 1ms)"},
      },
      "  timersim fuzz --on host --seed 1 --count 20\n"
      "  timersim fuzz --on qemu --kernel linux-6.12 --profile linux-6.1\n",
      fuzz,
  };
}

}  // namespace timersim
