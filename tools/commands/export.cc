#include "tools/commands/export.h"

#include <algorithm>
#include <set>

#include "tools/commands/document.h"
#include "tools/language/parser.h"
#include "tools/language/spelling.h"

namespace timersim {
namespace {

// Linux if the file names it, since that is the system that it is most likely to be run on.
const Profile& profile_for_export(const Source& source) {
  const std::vector<const Profile*> named = profiles_of(source);
  const Profile& newest = all_profiles().front();
  return std::ranges::count(named, &newest) > 0 ? newest : *named.front();
}

}  // namespace

OrMistakes<ExportedFolder> export_sources(const std::vector<ExportInput>& inputs,
                                          const Profile* profile) {
  ExportedFolder folder;
  std::vector<CProgram> programs;
  std::vector<Diagnostic> mistakes;
  std::set<std::string> taken = {"all"};  // In lower case, as some file systems see them.
  for (const auto& [source, path] : inputs) {
    const auto scenario =
        load_scenario(source, profile != nullptr ? *profile : profile_for_export(source));
    if (!scenario) {
      mistakes.insert(mistakes.end(), scenario.error().begin(), scenario.error().end());
      continue;
    }
    std::string name = program_name(path);
    for (int copy = 2; !taken.insert(to_lower(name)).second; ++copy) {
      name = program_name(path) + "-" + std::to_string(copy);
    }
    const auto& text =
        programs.emplace_back(export_scenario(*scenario, name, profile != nullptr)).text;
    if (text) continue;
    folder.refusals.push_back(Diagnostic::at(source, text.error().where,
                                             Diagnostic::Severity::warning,
                                             "not exported: " + text.error().message));
  }
  if (!mistakes.empty()) return tl::unexpected(mistakes);
  folder.files = export_folder(programs);
  return folder;
}

}  // namespace timersim
