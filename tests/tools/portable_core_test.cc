// The core must give the same results on every platform, so it may use nothing of the host's.
#include <algorithm>
#include <cctype>
#include <iterator>
#include <set>

#include "tests/tools/fixture.h"
#include "tools/language/error_names.h"
#include "tools/language/spelling.h"

namespace timersim {
namespace {

std::set<std::string> set_of_words(const std::string& text) {
  std::istringstream words(text);
  return {std::istream_iterator<std::string>(words), {}};
}

// Any other header is an operating system's, or reaches the host's files, clock, locale or libm.
bool is_portable_header(const std::string& name) {
  static const auto standard = set_of_words(
      "algorithm any array bit bitset cassert charconv compare concepts cstddef cstdint cstring "
      "deque "
      "exception forward_list functional initializer_list iterator limits list map memory "
      "memory_resource "
      "new numeric optional ostream queue random ranges set span sstream stack stdexcept string "
      "string_view tuple type_traits unordered_map unordered_set utility variant vector");
  if (name.starts_with("boost/")) {
    return !name.starts_with("boost/asio") && !name.starts_with("boost/program_options");
  }
  return standard.contains(name) || name.starts_with("fmt/") || name.starts_with("tl/");
}

// These come with portable headers, but their results depend on the library or the locale.
bool is_host_dependent(const std::string& word) {
  static const auto words = set_of_words(
      "errno strerror strerrorname_np getenv setlocale strcoll strtod strtof stod stof atof rand "
      "random_device default_random_engine shuffle isalpha isalnum isdigit isspace isupper islower "
      "tolower toupper");
  return words.contains(word) || word.ends_with("_distribution") ||
         (word == to_upper(word) && find_error(word));
}

// The length of the comment, literal, word or single character at the start of `code`.
size_t cpp_token_length(std::string_view code) {
  const auto through = [&](std::string_view end) {
    return std::min(code.find(end, 2), code.size()) + end.size();
  };
  if (code.starts_with("//")) return through("\n");
  if (code.starts_with("/*")) return through("*/");
  if (code.starts_with("R\"(")) return through(")\"");
  size_t n = 1;
  if (code[0] == '"' || code[0] == '\'') {
    while (n < code.size() && code[n] != code[0]) n += code[n] == '\\' ? 2 : 1;
    return n + 1;
  }
  const bool is_number = code[0] >= '0' && code[0] <= '9';
  const auto in_word = [&](unsigned char c) {
    return std::isalnum(c) != 0 || c == '_' || (is_number && c == '\'');
  };
  while (in_word(code[0]) && n < code.size() && in_word(code[n])) ++n;
  return n;
}

std::vector<std::string> unportable_uses(std::string_view code) {
  constexpr std::string_view kInclude = "#include <";
  std::vector<std::string> uses;
  while (!code.empty()) {
    const bool is_include = code.starts_with(kInclude);
    if (is_include) code.remove_prefix(kInclude.size());
    const std::string token(code.substr(0, is_include ? code.find('>') : cpp_token_length(code)));
    if (is_include ? !is_portable_header(token) : is_host_dependent(token)) uses.push_back(token);
    code.remove_prefix(token.size());
  }
  return uses;
}

TEST(PortableCore, TheCheckSeesCodeButNotCommentsOrStrings) {
  EXPECT_THAT(unportable_uses("#include <vector>\n#include <unistd.h>\n// EPERM\n"
                              "f(1'000, '\"', \"\\\"EINTR\", /*errno*/ kEIO, EINVAL, errno);\n"
                              "std::uniform_int_distribution d;"),
              testing::ElementsAre("unistd.h", "EINVAL", "errno", "uniform_int_distribution"));
}

TEST(PortableCore, UsesNothingOfTheHost) {
  const std::set<std::string> paths = set_of_words(read_file("tests/tools/core_sources.txt"));
  ASSERT_THAT(paths, testing::IsSupersetOf({"sim/time.h", "kernel/calls/posix_timers.cc",
                                            "tools/commands/check.cc"}));
  for (const std::string& path : paths) {
    const std::string code = read_file(path);
    ASSERT_NE(code, "") << path;
    EXPECT_THAT(unportable_uses(code), testing::IsEmpty()) << path;
  }
}

}  // namespace
}  // namespace timersim
