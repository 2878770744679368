// The encodings in which editors save text. Inside, everything is UTF-8.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace timersim {

struct Encoding {
  enum class Form : uint8_t { utf8, latin1, utf16le, utf16be };

  Form form = Form::utf8;
  bool has_mark = false;  // The file starts with a byte-order mark.
};

// Goes by the mark, or by where the zero bytes are. What is not valid UTF-8 is taken as Latin-1.
Encoding detect_encoding(std::string_view bytes);

// Nothing if the bytes are not valid in that encoding. encode() undoes it exactly.
std::optional<std::string> decode(std::string_view bytes, Encoding encoding);
std::string encode(std::string_view text, Encoding encoding);

// Makes any bytes safe to print or embed: what is not UTF-8, and each control character but tab
// and newline, becomes U+FFFD.
std::string printable(std::string_view bytes);

// The number of characters in UTF-8 text.
size_t character_count(std::string_view text);

}  // namespace timersim
