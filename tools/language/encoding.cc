#include "tools/language/encoding.h"

#include <algorithm>
#include <boost/locale/utf.hpp>
#include <cstring>
#include <iterator>

namespace timersim {
namespace {

using Form = Encoding::Form;
using Utf8 = boost::locale::utf::utf_traits<char>;
using Utf16 = boost::locale::utf::utf_traits<char16_t>;
using boost::locale::utf::code_point;
using boost::locale::utf::is_valid_codepoint;

constexpr std::string_view kMark = "\xEF\xBB\xBF";

// Calls `visit` with each character, and with an invalid code point for each bad unit.
template <typename Traits, typename Units, typename Visit>
void for_each_character(const Units& units, Visit visit) {
  for (auto next = units.begin(); next != units.end();) {
    const auto first = next;
    const code_point character = Traits::decode(next, units.end());
    if (!is_valid_codepoint(character)) next = first + 1;
    visit(character);
  }
}

bool is_ascii(std::string_view bytes) {
  uint64_t seen = 0;
  for (; bytes.size() >= sizeof seen; bytes.remove_prefix(sizeof seen)) {
    uint64_t eight = 0;
    std::memcpy(&eight, bytes.data(), sizeof eight);
    seen |= eight;
  }
  for (const char byte : bytes) seen |= static_cast<uint8_t>(byte);
  return (seen & 0x8080'8080'8080'8080) == 0;
}

bool is_utf8(std::string_view bytes) {
  if (is_ascii(bytes)) return true;
  bool valid = true;
  for_each_character<Utf8>(bytes, [&](code_point c) { valid = valid && is_valid_codepoint(c); });
  return valid;
}

// A UTF-8 file may have had a Latin-1 comment pasted into it.
bool has_utf8_outside_comments(std::string_view bytes) {
  std::string code;
  bool in_comment = false;
  for (const char byte : bytes) {
    const bool starts_comment = byte == '#' || (byte == '/' && code.ends_with('/'));
    in_comment = starts_comment || (in_comment && byte != '\n' && byte != '\r');
    if (!in_comment) code += byte;
  }
  return !is_ascii(code) && is_utf8(code);
}

std::optional<std::string> from_utf16(std::string_view bytes, size_t high_byte) {
  std::u16string units;
  for (size_t i = 0; i + 1 < bytes.size(); i += 2) {
    units += static_cast<char16_t>(static_cast<uint8_t>(bytes[i + high_byte]) << 8 |
                                   static_cast<uint8_t>(bytes[i + 1 - high_byte]));
  }
  bool valid = bytes.size() % 2 == 0;
  std::string text;
  for_each_character<Utf16>(units, [&](code_point c) {
    valid = valid && is_valid_codepoint(c);
    if (valid) Utf8::encode(c, std::back_inserter(text));
  });
  return valid ? std::optional(text) : std::nullopt;
}

}  // namespace

Encoding detect_encoding(std::string_view bytes) {
  if (bytes.starts_with(kMark)) return {Form::utf8, true};
  if (bytes.starts_with("\xFF\xFE")) return {Form::utf16le, true};
  if (bytes.starts_with("\xFE\xFF")) return {Form::utf16be, true};
  if (bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0)) {
    return {bytes[1] == 0 ? Form::utf16le : Form::utf16be};
  }
  return {is_utf8(bytes) || has_utf8_outside_comments(bytes) ? Form::utf8 : Form::latin1};
}

std::optional<std::string> decode(std::string_view bytes, Encoding encoding) {
  if (encoding.has_mark) bytes.remove_prefix(encoding.form == Form::utf8 ? kMark.size() : 2);
  if (encoding.form == Form::utf8) return std::string(bytes);
  if (encoding.form != Form::latin1)
    return from_utf16(bytes, encoding.form == Form::utf16le ? 1 : 0);
  std::string text;
  for (const char byte : bytes) Utf8::encode(static_cast<uint8_t>(byte), std::back_inserter(text));
  return text;
}

std::string encode(std::string_view text, Encoding encoding) {
  std::string marked = std::string(encoding.has_mark ? kMark : "") + std::string(text);
  if (encoding.form == Form::utf8) return marked;
  std::u16string units;
  for_each_character<Utf8>(marked, [&](code_point c) { Utf16::encode(c, back_inserter(units)); });
  std::string bytes;
  for (const char16_t unit : units) {
    if (encoding.form == Form::utf16be) bytes += static_cast<char>(unit >> 8);
    bytes += static_cast<char>(unit & 0xFF);
    if (encoding.form == Form::utf16le) bytes += static_cast<char>(unit >> 8);
  }
  return bytes;
}

std::string printable(std::string_view bytes) {
  std::string text;
  for_each_character<Utf8>(bytes, [&](code_point c) {
    const bool control = (c < 0x20 && c != '\t' && c != '\n') || (c >= 0x7F && c < 0xA0);
    const bool allowed = is_valid_codepoint(c) && !control && c != 0xFFFE && c != 0xFFFF;
    Utf8::encode(allowed ? c : 0xFFFD, std::back_inserter(text));
  });
  return text;
}

size_t character_count(std::string_view text) { return std::ranges::count_if(text, Utf8::is_lead); }

}  // namespace timersim
