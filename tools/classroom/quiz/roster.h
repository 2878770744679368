// A class list, and the sheet that each student on it is given.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <tl/expected.hpp>
#include <vector>

#include "tools/language/source.h"

namespace timersim {

// Any of these may be empty, but not all.
struct Student {
  std::string name;
  std::string id;
  std::string username;
  std::string email;

  // What tells this student from the others: the first there is of id, username, email and name.
  std::string key() const;
  // For a message.
  std::string title() const;
  // It depends on nothing but the key and the class's seed, so students can join and leave. Sheets
  // that have been handed out rely on it: never change it.
  int64_t seed(int64_t seed_of_class) const;
  // "ada-lovelace-1001"
  std::string file_stem() const;
};

// CSV with commas, semicolons or tabs, or a plain list of names.
tl::expected<std::vector<Student>, std::vector<Mistake>> read_roster(const Source& roster);

// The runs of letters and digits, in lower case. All that is not ASCII counts as a letter.
std::vector<std::string> words_in(std::string_view text);

}  // namespace timersim
