#include <filesystem>
#include <fstream>

#include "tools/cli/command.h"
#include "tools/cli/files.h"
#include "tools/cli/limit_options.h"
#include "tools/commands/explore.h"

namespace timersim {
namespace {

tl::expected<void, Diagnostic> write_saved_run(const std::string& path, const std::string& text) {
  std::error_code error;
  if (std::filesystem::exists(path, error)) return replace_file(path, text);
  std::ofstream file(path, std::ios::binary);
  if (file << text << std::flush) return {};
  return tl::unexpected(Diagnostic::about(path, "cannot create this file"));
}

ExitCode explore_file(const Arguments& arguments, Console& console) {
  const std::optional<std::string> save_as = arguments.text("save");
  const Profile* const profile = arguments.profile();
  const ExploreOptions options{
      .profile = profile,
      .profile_word = profile != nullptr ? arguments.profile_files->word_for(*profile) : "",
      .delay = arguments.duration("delay"),
      .finds_margin = arguments.has("margin"),
      .saves = save_as.has_value(),
      .max_runs = arguments.positive_number("max-runs").value_or(kUsualMaxRuns),
      .limits = limits_from(arguments)};
  const std::string& path = arguments.single_operand("scenario file");
  if (std::error_code error; save_as && std::filesystem::equivalent(path, *save_as, error))
    throw UsageError{"--save would replace the file that is explored: give it another name"};
  const auto document = read_document(path, console.in);
  if (!document) return report_mistakes(console, {document.error()});

  const auto explored = explore_source(document->source, options, console.out);
  if (!explored) return report_mistakes(console, explored.error());
  if (!save_as) return explored->status;
  if (!explored->saved) {
    console.out << "No breaking run was found, so nothing is saved.\n";
    return explored->status;
  }
  const auto written =
      explored->saved
          ->map_error([&](const std::string& why) {
            return Diagnostic::about(*save_as, "this run cannot be written as a scenario: " + why);
          })
          .and_then([&](const std::string& text) { return write_saved_run(*save_as, text); });
  if (!written) return report_mistakes(console, {written.error()});
  console.out << "Saved the breaking run as " << printable(*save_as) << ".\n";
  return explored->status;
}

}  // namespace

Command explore_command() {
  return {
      "explore",
      "FILE",
      "search a scenario for races, and list the outcomes that a system permits",
      {
          {"profile", "NAME", "the system; posix stands for every system that the standard allows"},
          {"delay", "TIME", "how long threads and expiries may be held up, in all (default 0)"},
          {"margin", "", "find the least delay that breaks the file, up to --delay or an hour"},
          {"save", "FILE", "write a breaking run as a scenario, for run and trace"},
          {"max-runs", "N", "give up on the search after N runs (default 100000)"},
          kMaxStepsOption,
          kMaxThreadsOption,
          kMaxTimersOption,
      },
      "  timersim explore mine.tsim --delay 2s --save race.tsim\n"
      "  timersim explore mine.tsim --margin\n"
      "  timersim explore mine.tsim --profile posix\n",
      explore_file,
  };
}

}  // namespace timersim
