// Reads the little-endian fields of a file that may be damaged. Past the end, everything is zero.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <string_view>

namespace timersim::exec {

class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes, uint64_t from = 0) : left_(bytes) { take(from); }

  bool is_at_end() const { return left_.empty(); }
  std::string_view rest() const { return left_; }

  std::string_view take(uint64_t count) {
    const std::string_view taken = left_.substr(0, count);
    left_.remove_prefix(taken.size());
    return taken;
  }
  template <typename T>
  T read() {
    T value{};
    const std::string_view bytes = take(sizeof value);
    if (bytes.size() == sizeof value) std::memcpy(&value, bytes.data(), sizeof value);
    return value;
  }
  std::string_view c_string() {
    const std::string_view text = take(left_.find('\0'));
    take(1);
    return text;
  }

  // DWARF's numbers of variable length, LEB128.
  uint64_t unsigned_number() { return number(/*is_signed=*/false); }
  int64_t signed_number() { return static_cast<int64_t>(number(/*is_signed=*/true)); }

 private:
  uint64_t number(bool is_signed) {
    uint64_t value = 0;
    for (int shift = 0; shift < 64; shift += 7) {
      const auto byte = read<uint8_t>();
      value |= uint64_t{byte & 0x7fU} << shift;
      if ((byte & 0x80) != 0) continue;
      return is_signed && (byte & 0x40) != 0 ? value | ~uint64_t{0x7f} << shift : value;
    }
    return value;
  }

  std::string_view left_;
};

}  // namespace timersim::exec
