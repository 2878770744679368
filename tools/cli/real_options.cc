#include "tools/cli/real_options.h"

#include "tools/language/spelling.h"

namespace timersim {
RealOptions real_options(const Arguments& arguments, Duration usual_tolerance) {
  if (arguments.has("kernel") != same_word(arguments.text("on").value_or(""), "qemu")) {
    throw UsageError{"--on qemu and --kernel IMAGE go together"};
  }
  const Profile* const profile = arguments.profile();
  return {{arguments.has("update") ? RealJob::Kind::update : RealJob::Kind::check, profile,
           arguments.duration("tolerance").value_or(usual_tolerance)},
          arguments.text("kernel")};
}

std::optional<RealOptions> real_options_if_asked(const Arguments& arguments) {
  using Options = std::vector<std::string>;
  const std::string machine = arguments.choice("on", {"sim", "host", "qemu"});
  const bool on_model = machine == "sim";
  for (const std::string& option :
       on_model ? Options{"kernel", "tolerance"}
                : Options{"portability", "max-steps", "max-threads", "max-timers"}) {
    if (!arguments.has(option)) continue;
    throw UsageError{"--" + option +
                     (on_model ? " is for a real kernel: see --on" : " works only on the model")};
  }
  if (on_model) return std::nullopt;
  return real_options(arguments, machine == "host" ? kHostTolerance : kGuestTolerance);
}

}  // namespace timersim
