#include "tools/commands/document.h"

#include <algorithm>
#include <utility>

#include "tools/language/parser.h"

namespace timersim {

tl::expected<Document, Diagnostic> decode_document(const std::string& name, std::string bytes,
                                                   std::shared_ptr<ProfileFinder> profiles) {
  const auto refuse = [&](const std::string& why) { return tl::unexpected(unreadable(name, why)); };
  if (bytes.size() > kMaxFileBytes) {
    return refuse("it is over the limit of " + std::to_string(kMaxFileBytes >> 20) + " MiB");
  }
  const Encoding encoding = detect_encoding(bytes);
  const bool is_decoded = encoding.form == Encoding::Form::utf8 && !encoding.has_mark;
  std::optional<std::string> text = is_decoded ? std::move(bytes) : decode(bytes, encoding);
  if (!text) return refuse("it is not text in UTF-8, UTF-16 or Latin-1");
  if (const size_t nul = text->find('\0'); nul != std::string::npos) {
    const auto line = std::count(text->data(), text->data() + nul, '\n') + 1;
    return refuse("it is not text in UTF-8, UTF-16 or Latin-1: line " + std::to_string(line) +
                  " has a NUL byte");
  }
  return Document{Source(name, std::move(*text), std::move(profiles)), encoding};
}

Diagnostic unreadable(const std::string& name, const std::string& why) {
  return Diagnostic::about(name, "cannot read this file: " + why);
}

std::vector<Diagnostic> describe_mistakes(const Source& source, const Mistakes& mistakes) {
  std::vector<Diagnostic> diagnostics;
  for (const auto& [where, message] : mistakes) {
    diagnostics.push_back(Diagnostic::at(source, where, Diagnostic::Severity::error, message));
  }
  return diagnostics;
}

OrMistakes<Scenario> load_scenario(const Source& source, const Profile& profile) {
  return parse(source, profile).map_error([&](const Mistakes& mistakes) {
    return describe_mistakes(source, mistakes);
  });
}

}  // namespace timersim
