// Any bytes, made safe to stand as text in a document.
#pragma once

#include <string>
#include <string_view>

namespace timersim {

// For XML and HTML, between tags or in an attribute in double quotes.
std::string xml_text(std::string_view text);

// A JSON string, with its quotes. It has no '<', so it cannot end a page's script element.
std::string json_string(std::string_view text);

}  // namespace timersim
