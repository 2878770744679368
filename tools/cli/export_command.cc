#include <algorithm>
#include <filesystem>

#include "tools/cli/command.h"
#include "tools/cli/exported_files.h"
#include "tools/cli/files.h"
#include "tools/commands/export.h"

namespace timersim {
namespace {

// The path below the folder that was given, or else the file's own name.
std::string path_below(const std::vector<std::string>& operands, const std::string& path) {
  for (const std::string& operand : operands) {
    const bool is_folder = operand.ends_with('/') || path.starts_with(operand + "/");
    if (is_folder && path.starts_with(operand)) return path.substr(operand.size());
  }
  return std::filesystem::path(path).filename();
}

ExitCode export_files(const Arguments& arguments, Console& console) {
  const std::vector<std::string> paths = find_scenarios(arguments.operands);
  const std::string folder = arguments.text("output").value_or("");
  if (folder.empty()) throw UsageError{"give the folder to write to, with -o FOLDER"};
  std::vector<ExportInput> inputs;
  for (const std::string& path : paths) {
    auto document = read_document(path, console.in);
    if (!document) return report_mistakes(console, {document.error()});
    inputs.push_back({std::move(document->source), path_below(arguments.operands, path)});
  }
  const auto exported = export_sources(inputs, arguments.profile());
  if (!exported) return report_mistakes(console, exported.error());

  const size_t written = inputs.size() - exported->refusals.size();
  bool lacks_a_named_file = written == 0;
  for (const Diagnostic& refusal : exported->refusals) {
    console.err << render(refusal);
    lacks_a_named_file |= std::ranges::count(arguments.operands, refusal.file) > 0;
  }
  if (written > 0) {
    const std::vector<Diagnostic> problems = write_exported_files(folder, exported->files);
    if (!problems.empty()) return report_mistakes(console, problems);
  }
  console.out << written << " exported, " << exported->refusals.size() << " refused\n";
  return lacks_a_named_file ? ExitCode::failed : ExitCode::ok;
}

}  // namespace

Command export_command() {
  return {
      "export",
      "PATH...",
      "write scenarios as portable C programs that check themselves",
      {
          {"output,o", "FOLDER", "where to write them, with a Makefile and a script (required)"},
          {"profile", "NAME", "use this profile, and do not skip the programs on other systems"},
      },
      "  timersim export mine.tsim -o out && make -C out && sh out/run\n"
      "  timersim export scenarios/ -o out && make -C out one CC=arm-linux-gnueabi-gcc\n",
      export_files,
  };
}

}  // namespace timersim
