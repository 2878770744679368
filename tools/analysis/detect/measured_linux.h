// What to hold a kernel to that is meant to be Linux 6, and which files are for it.
#pragma once

#include <optional>
#include <string>

#include "tools/analysis/detect/detection.h"

namespace timersim {

class MeasuredLinux {
 public:
  explicit MeasuredLinux(Findings findings);

  // The nearest built-in profile, under its own name, with the measured tick and those measured
  // answers that some release of Linux 6 gives. Any other answer is a bug, so it is left out.
  const Profile& profile() const { return profile_; }

  // Nothing if the file is to run. The file must parse.
  std::optional<std::string> reason_to_skip(const Source& source) const;

 private:
  // The rules whose answers in `named` the file cannot do without. It must hold on `named`.
  std::vector<const RuleInfo*> needed_rules(const Source& source, const Profile& named) const;
  // Whether the kernel gave an answer that no release gives.
  bool is_foreign(const RuleInfo& rule) const;
  std::string explain_need(const RuleInfo& rule, const Profile& named) const;

  Findings findings_;
  const Profile* base_;
  Profile profile_;
};

}  // namespace timersim
