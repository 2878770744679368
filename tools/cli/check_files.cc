#include "tools/cli/check_files.h"

#include <utility>

#include "tools/cli/files.h"

namespace timersim {
namespace {

tl::expected<void, Diagnostic> write_back(const Document& document, const std::string& text) {
  return replace_file(document.source.name(), encode(text, document.encoding));
}

RunResult save_update(const Document& document, RealResult result) {
  if (result.output.empty()) return result;
  const auto written = write_back(document, result.output);
  if (!written) return broken(written.error());
  result.updated = true;
  return result;
}

}  // namespace

std::vector<RunResult> check_file(const std::string& path, std::istream& standard_input,
                                  const CheckOptions& options) {
  const auto document = read_document(path, standard_input);
  if (!document) return {broken(document.error())};
  CheckedFile checked = check_source(document->source, options);
  if (checked.updated_text) {
    const auto written = write_back(*document, *checked.updated_text);
    if (!written) return {broken(written.error())};
  }
  return std::move(checked.results);
}

std::vector<RunResult> check_files_on_real_kernel(std::span<const std::string> paths,
                                                  std::istream& standard_input,
                                                  const RealOptions& options) {
  std::vector<tl::expected<Document, Diagnostic>> documents;
  std::vector<Source> sources;
  for (const std::string& path : paths) {
    documents.push_back(read_document(path, standard_input));
    if (documents.back()) sources.push_back(documents.back()->source);
  }
  const std::vector<RealResult> done = run_on_real_kernel(sources, options);
  std::vector<RunResult> results;
  results.reserve(documents.size());
  for (auto next = done.begin(); const auto& document : documents) {
    results.push_back(document ? save_update(*document, *next++) : broken(document.error()));
  }
  return results;
}

}  // namespace timersim
