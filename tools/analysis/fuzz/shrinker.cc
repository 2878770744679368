#include "tools/analysis/fuzz/shrinker.h"

#include <algorithm>

namespace timersim {

// Each batch tries the draft without each run of lines, longest runs first.
Draft shrink(Draft draft, const Generator& generator, const Disagrees& disagrees) {
  while (true) {
    std::vector<Draft> smaller;
    std::vector<std::string> scenarios;
    for (auto length = std::ssize(draft) / 2; length > 0; length /= 2) {
      for (auto end = std::ssize(draft); end >= length; end -= length) {
        Draft candidate = draft;
        candidate.erase(candidate.begin() + (end - length), candidate.begin() + end);
        if (auto scenario = generator.complete(candidate)) {
          smaller.push_back(std::move(candidate));
          scenarios.push_back(std::move(*scenario));
        }
      }
    }
    const std::vector<bool> verdicts = disagrees(scenarios);
    const auto first = std::find(verdicts.begin(), verdicts.end(), true);
    if (first == verdicts.end()) return draft;
    draft = smaller[first - verdicts.begin()];
  }
}

}  // namespace timersim
