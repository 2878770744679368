// The files that build and run the programs.
#include <fmt/format.h>

#include <algorithm>

#include "tools/views/export/c_text.h"
#include "tools/views/export/export.h"

namespace timersim {

// The files in runtime/, which the build turns into strings.
namespace runtime {
extern const char* const run_sh;
extern const char* const timersim_h;
}  // namespace runtime

namespace {

constexpr std::string_view kMakefile = R"(# {mark}
# `make` builds each scenario as bin/NAME, for `sh run`. `make one` links them all as bin/all.
CFLAGS ?= -O1 -std=c99 -Wall -Wextra -pedantic
LDLIBS ?= -lpthread -lrt
PROGRAMS ={programs}
OBJECTS ={objects}

programs: $(PROGRAMS)
one: bin/all
clean:
{tab}rm -f $(PROGRAMS) $(OBJECTS) bin/all
.PHONY: programs one clean

bin/all: all.c $(OBJECTS)
{tab}$(CC) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) -o $@ all.c $(OBJECTS) $(LDLIBS)
)";

constexpr std::string_view kRules = R"(
bin/{0}: {0}.c timersim.h
{1}@mkdir -p bin
{1}$(CC) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) -o $@ {0}.c $(LDLIBS)
bin/{0}.o: {0}.c timersim.h
{1}@mkdir -p bin
{1}$(CC) $(CPPFLAGS) $(CFLAGS) -DTS_ENTRY=scenario_{2} -c -o $@ {0}.c
)";

constexpr std::string_view kAll = R"(/* {mark}
 * Every scenario in one program, for a target with no shell. */
#include <stdio.h>

{declarations}
int main(int argc, char **argv) {{
  static int (*const scenarios[])(int, char **) = {{{entries}NULL}};
  int failed = 0;
  if (argc <= 1) printf("1..{count}\n");
  for (int i = 0; scenarios[i]; ++i) {{
    char number[16];
    char *words[] = {{argc > 0 ? argv[0] : "", number, NULL}};
    sprintf(number, "%d", i + 1);
    /* There are arguments only after a scenario's exec, and that scenario knows them. */
    failed |= argc > 1 ? scenarios[i](argc, argv) : scenarios[i](2, words);
  }}
  return failed;
}}
)";

}  // namespace

std::string program_name(std::string_view path) {
  if (const size_t dot = path.rfind('.'); dot != path.npos && path.size() - dot == 5) {
    path = path.substr(0, dot);
  }
  std::string name;
  for (const char c : path) {
    const bool is_safe = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9');
    const char separator = c == '/' || c == '-' ? '-' : '_';
    if (is_safe || (!name.empty() && name.back() != separator)) name += is_safe ? c : separator;
  }
  constexpr size_t kLongest = 100;
  name.resize(std::min(name.find_last_not_of("_-") + 1, kLongest));
  return name.empty() ? "scenario" : name;
}

std::vector<TextFile> export_folder(const std::vector<CProgram>& programs) {
  std::vector<TextFile> files;
  std::string runs = fmt::format("echo 1..{}\n", programs.size());
  std::string binaries;
  std::string objects;
  std::string rules;
  std::string declarations;
  std::string entries;
  for (const auto& [name, clauses, text, most_seconds] : programs) {
    if (!text) {
      runs += fmt::format("refused {} '{}' 'it cannot be exported: {}'\n", name, clauses,
                          plain_text(text.error().message));
      continue;
    }
    files.push_back({name + ".c", *text});
    constexpr int64_t kTries = 5;
    runs += fmt::format("scenario {} '{}' {}\n", name, clauses, kTries * most_seconds);
    binaries += " \\\n  bin/" + name;
    objects += " \\\n  bin/" + name + ".o";
    rules += fmt::format(kRules, name, '\t', files.size());
    declarations += fmt::format("int scenario_{}(int, char **); /* {}.c */\n", files.size(), name);
    entries += fmt::format("\n      scenario_{}, ", files.size());
  }
  using fmt::arg;
  files.push_back(
      {"all.c", fmt::format(kAll, arg("mark", kExportMark), arg("entries", entries),
                            arg("declarations", declarations), arg("count", files.size()))});
  files.push_back({"Makefile", fmt::format(kMakefile, arg("mark", kExportMark), arg("tab", '\t'),
                                           arg("programs", binaries), arg("objects", objects)) +
                                   rules});
  std::string run = runtime::run_sh;
  constexpr std::string_view kPlace = "# @SCENARIOS@\n";
  files.push_back({"run", run.replace(run.find(kPlace), kPlace.size(), runs)});
  files.push_back({"timersim.h", runtime::timersim_h});
  return files;
}

}  // namespace timersim
