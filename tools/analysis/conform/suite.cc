#include "tools/analysis/conform/suite.h"

#include <algorithm>

#include "tools/analysis/open_points.h"
#include "tools/language/parser.h"
#include "tools/language/profile_words.h"

namespace timersim {

extern const char* const kSuiteTexts[];

namespace {

SuiteFile read_suite_file(const std::string& path, const std::string& text) {
  const size_t name = path.rfind('/') + 1;
  SuiteFile file{path, path.substr(name, path.rfind('.') - name),
                 Source("scenarios/conformance/" + path, text)};
  if (path.starts_with("open/")) {
    file.open_rule = find_rule(file.stem);
  } else {
    file.clause = parse(file.source, *find_profile(kStandardProfile)).value().clauses.at(0);
  }
  return file;
}

}  // namespace

const std::vector<SuiteFile>& conformance_suite() {
  static const std::vector<SuiteFile> suite = [] {
    std::vector<SuiteFile> files;
    for (const char* const* entry = kSuiteTexts; *entry != nullptr; entry += 2) {
      files.push_back(read_suite_file(entry[0], entry[1]));
    }
    std::ranges::sort(files, {}, &SuiteFile::path);
    return files;
  }();
  return suite;
}

}  // namespace timersim
