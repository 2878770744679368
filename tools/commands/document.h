// From a file's bytes to its text, and from that text to a scenario.
#pragma once

#include <string>
#include <tl/expected.hpp>

#include "tools/commands/status.h"
#include "tools/language/encoding.h"
#include "tools/language/scenario.h"
#include "tools/language/source.h"

namespace timersim {

// A file's text, and the encoding in which to write it back.
struct Document {
  Source source;
  Encoding encoding;
};

// Refuses a file that is too large or is not text. `profiles` is for its Source.
tl::expected<Document, Diagnostic> decode_document(
    const std::string& name, std::string bytes, std::shared_ptr<ProfileFinder> profiles = nullptr);

Diagnostic unreadable(const std::string& name, const std::string& why);

std::vector<Diagnostic> describe_mistakes(const Source& source,
                                          const std::vector<Mistake>& mistakes);

// parse(), with its mistakes ready to be shown.
OrMistakes<Scenario> load_scenario(const Source& source, const Profile& profile);

}  // namespace timersim
