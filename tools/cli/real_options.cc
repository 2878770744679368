#include "tools/cli/real_options.h"

#include "tools/language/spelling.h"
#include "tools/language/value_parser.h"

namespace timersim {
namespace {

Duration parse_tolerance(const std::string& text) try {
  const Source source("", text);
  Tokens tokens(source);
  NameTable names;
  tokens.load(source.lines().front());
  const Duration tolerance = parse_duration({tokens, names, all_profiles().front()});
  if (!tokens.at(Token::Kind::end)) tokens.fail_expecting("nothing more");
  return tolerance;
} catch (const Mistake& mistake) {
  throw UsageError{"--tolerance: " + mistake.message};
}

}  // namespace

RealOptions real_options(const Arguments& arguments, Duration usual_tolerance) {
  if (arguments.has("kernel") != same_word(arguments.text("on").value_or(""), "qemu")) {
    throw UsageError{"--on qemu and --kernel IMAGE go together"};
  }
  const Profile* const profile = arguments.profile();
  const auto tolerance = arguments.text("tolerance");
  return {{arguments.has("update") ? RealJob::Kind::update : RealJob::Kind::check, profile,
           tolerance ? parse_tolerance(*tolerance) : usual_tolerance},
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
