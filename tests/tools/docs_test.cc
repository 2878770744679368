// Runs the examples in the README and the docs. A `tsim` block must pass, unless its first line is
// "# NAME.tsim": then it is saved under that name, as a `profile` block is. In a `console` block
// each "$ " line is run, and must print the lines that follow it, where "..." stands for any number
// of lines. Also checks that their links lead somewhere.
#include <cctype>
#include <iterator>
#include <regex>
#include <set>
#include <span>

#include "tests/tools/fixture.h"

namespace timersim {
namespace {

namespace fs = std::filesystem;
using Lines = std::vector<std::string>;

Lines lines_of(const std::string& text) {
  Lines lines;
  std::istringstream in(text);
  for (std::string line; std::getline(in, line);) lines.push_back(line);
  return lines;
}

Lines words_of(const std::string& line) {
  std::istringstream in(line);
  return {std::istream_iterator<std::string>(in), {}};
}

bool fits(std::span<const std::string> wanted, std::span<const std::string> got) {
  if (wanted.empty()) return got.empty();
  if (wanted[0] == "...") {
    return fits(wanted.subspan(1), got) || (!got.empty() && fits(wanted, got.subspan(1)));
  }
  return !got.empty() && wanted[0] == got[0] && fits(wanted.subspan(1), got.subspan(1));
}

void run_scenario_block(const Lines& block, const ScratchFolder& folder) {
  std::string text;
  for (const std::string& line : block) text += line + "\n";
  const Lines first = words_of(block.at(0));
  if (first.size() > 1 && first[0] == "#" &&
      (first[1].ends_with(".tsim") || first[1].ends_with(".profile"))) {
    folder.write(first[1], text);
  } else {
    EXPECT_TRUE(passes(text));
  }
}

void run_console_block(const Lines& block) {
  for (auto line = block.begin(); line != block.end();) {
    const Lines words = words_of(*line);
    ASSERT_THAT(*line, testing::MatchesRegex("\\$ (timersim|tools/run) .*"));
    const auto next =
        std::find_if(line + 1, block.end(), [](auto& l) { return l.starts_with("$ "); });
    const Reply reply = invoke({words.begin() + 2, words.end()});
    EXPECT_TRUE(fits({line + 1, next}, lines_of(reply.out))) << *line << '\n'
                                                             << reply.out << reply.err;
    line = next;
  }
}

// Gives the number of examples.
int run_examples(const fs::path& page) {
  SCOPED_TRACE(page);
  const Lines lines = lines_of(read_file(page));
  const fs::path home = fs::current_path();
  const ScratchFolder folder;
  fs::create_directory_symlink(home / "scenarios", folder.path() + "/scenarios");
  fs::current_path(folder.path());
  int examples = 0;
  for (auto fence = lines.begin(); fence != lines.end(); ++fence) {
    if (*fence != "```tsim" && *fence != "```profile" && *fence != "```console") continue;
    const Lines block(fence + 1, std::find(fence + 1, lines.end(), "```"));
    *fence == "```console" ? run_console_block(block) : run_scenario_block(block, folder);
    ++examples;
  }
  fs::current_path(home);
  return examples;
}

std::vector<fs::path> pages_in_docs() {
  std::vector<fs::path> pages;
  for (const auto& entry : fs::recursive_directory_iterator("docs")) {
    if (entry.path().extension() == ".md") pages.push_back(entry.path());
  }
  return pages;
}

// The lines outside code blocks.
Lines prose_of(const fs::path& page) {
  Lines prose;
  bool in_block = false;
  for (const std::string& line : lines_of(read_file(page))) {
    if (line.starts_with("```")) in_block = !in_block;
    if (!in_block) prose.push_back(line);
  }
  return prose;
}

// As GitHub makes them: "## Events and `expect`" is "#events-and-expect".
std::set<std::string> anchors_of(const fs::path& page) {
  std::set<std::string> anchors;
  for (const std::string& line : prose_of(page)) {
    if (!line.starts_with('#')) continue;
    std::string anchor = "#";
    for (const unsigned char c : line.substr(line.find(' ') + 1)) {
      if (c == ' ' || c == '-') anchor += '-';
      if (std::isalnum(c) != 0 || c == '_') anchor += static_cast<char>(std::tolower(c));
    }
    anchors.insert(anchor);
  }
  return anchors;
}

// Gives the number of links. One with a colon leads to another site, and is left alone.
int check_links(const fs::path& page) {
  static const std::regex link(R"(\]\(([^):#]*)(#[^)]*)?\))");
  static const std::regex code("`[^`]*`");
  int links = 0;
  for (const std::string& line : prose_of(page)) {
    const std::string text = std::regex_replace(line, code, "");
    for (std::sregex_iterator it(text.begin(), text.end(), link), end; it != end; ++it, ++links) {
      const fs::path target = it->length(1) == 0 ? page : page.parent_path() / it->str(1);
      EXPECT_TRUE(fs::exists(target))
          << page << " links to " << target << ", which is missing, or is not in this test's data";
      if (it->length(2) != 0) {
        EXPECT_THAT(anchors_of(target), testing::Contains(it->str(2))) << page << ": " << line;
      }
    }
  }
  return links;
}

TEST(Docs, EveryLinkLeadsSomewhere) {
  int links = check_links("README.md");
  for (const fs::path& page : pages_in_docs()) links += check_links(page);
  EXPECT_GE(links, 100);
}

TEST(Docs, TheReadmeListsEveryPage) {
  const std::string readme = read_file("README.md");
  for (const fs::path& page : pages_in_docs()) {
    EXPECT_NE(readme.find("](" + page.string() + ")"), std::string::npos) << page;
  }
}

TEST(Docs, TheReadmeDoesWhatItSays) { EXPECT_GE(run_examples("README.md"), 3); }

TEST(Docs, ThePagesDoWhatTheySay) {
  int examples = 0;
  for (const fs::path& page : pages_in_docs()) examples += run_examples(page);
  EXPECT_GE(examples, 10);
}

TEST(Docs, TheTableOfSystemsIsCurrent) {
  EXPECT_EQ(read_file("docs/systems.md"), invoke({"profiles", "--format", "markdown"}).out)
      << "run: tools/run profiles --format markdown > docs/systems.md";
}

}  // namespace
}  // namespace timersim
