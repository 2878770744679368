// `export`: scenarios as a folder of portable C.
#pragma once

#include <string>
#include <vector>

#include "kernel/profile.h"
#include "tools/commands/status.h"
#include "tools/language/source.h"
#include "tools/views/export/export.h"

namespace timersim {

struct ExportInput {
  Source source;
  std::string path;  // That its program is named after.
};

struct ExportedFolder {
  std::vector<TextFile> files;
  std::vector<Diagnostic> refusals;  // `run` reports these scenarios as skipped.
};

// With a profile, the files are read for that system, and their programs run on any.
OrMistakes<ExportedFolder> export_sources(const std::vector<ExportInput>& inputs,
                                          const Profile* profile = nullptr);

}  // namespace timersim
