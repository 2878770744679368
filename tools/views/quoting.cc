#include "tools/views/quoting.h"

#include <initializer_list>
#include <utility>

#include "tools/language/encoding.h"

namespace timersim {
namespace {

using Escapes = std::initializer_list<std::pair<char, std::string_view>>;

// printable() leaves no control character but tab and newline.
std::string escaped(std::string_view text, Escapes escapes) {
  std::string safe;
  for (const char c : printable(text)) {
    std::string_view piece(&c, 1);
    for (const auto& [special, escape] : escapes) {
      if (c == special) piece = escape;
    }
    safe += piece;
  }
  return safe;
}

}  // namespace

std::string xml_text(std::string_view text) {
  return escaped(text, {{'&', "&amp;"}, {'<', "&lt;"}, {'>', "&gt;"}, {'"', "&quot;"}});
}

std::string json_string(std::string_view text) {
  const Escapes escapes = {
      {'"', "\\\""}, {'\\', "\\\\"}, {'\n', "\\n"}, {'\t', "\\t"}, {'<', "\\u003c"}};
  return '"' + escaped(text, escapes) + '"';
}

}  // namespace timersim
