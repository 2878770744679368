#include "tools/cli/command.h"

#include <algorithm>
#include <charconv>

#include "tools/commands/profiles.h"
#include "tools/language/spelling.h"
#include "tools/language/value_parser.h"

namespace timersim {

ExitCode report_mistakes(Console& console, const std::vector<Diagnostic>& diagnostics) {
  for (const Diagnostic& diagnostic : diagnostics) {
    console.err << render(diagnostic, console.err_is_out ? console.style : Style{});
  }
  return ExitCode::wrong_input;
}

std::optional<std::string> Arguments::text(const std::string& option) const {
  if (!has(option)) return std::nullopt;
  if (options.at(option).size() > 1) throw UsageError{"--" + option + " can be given only once"};
  return options.at(option).front();
}

std::string Arguments::choice(const std::string& option,
                              const std::vector<std::string>& choices) const {
  std::string chosen = to_lower(text(option).value_or(choices.front()));
  if (std::ranges::count(choices, chosen) > 0) return chosen;
  throw UsageError{"--" + option + " cannot be " + in_quotes(chosen) + suggestion(chosen, choices)};
}

std::optional<int64_t> Arguments::whole_number(const std::string& option, int64_t least) const {
  const std::optional<std::string> digits = text(option);
  if (!digits) return std::nullopt;
  int64_t number = -1;
  const char* const end = digits->data() + digits->size();
  if (std::from_chars(digits->data(), end, number).ptr == end && number >= least) return number;
  throw UsageError{"--" + option + " takes a whole number" + (least > 0 ? " above 0" : "") +
                   ", not " + in_quotes(*digits)};
}

std::optional<Duration> Arguments::duration(const std::string& option) const try {
  if (!has(option)) return std::nullopt;
  return parse_duration(*text(option));
} catch (const Mistake& mistake) {
  throw UsageError{"--" + option + ": " + mistake.message};
}

const Profile* Arguments::profile() const {
  const std::optional<std::string> name = text("profile");
  return name ? &profile_named(*name, *profile_files) : nullptr;
}

std::vector<const Profile*> Arguments::profiles() const {
  std::vector<const Profile*> chosen;
  if (!has("profile")) return chosen;
  for (const std::string& name : options.at("profile")) {
    const Profile* const profile = &profile_named(name, *profile_files);
    if (std::ranges::count(chosen, profile) == 0) chosen.push_back(profile);
  }
  return chosen;
}

const std::string& Arguments::single_operand(std::string_view what) const {
  if (operands.size() != 1) throw UsageError{"give one " + std::string(what)};
  return operands.front();
}

}  // namespace timersim
