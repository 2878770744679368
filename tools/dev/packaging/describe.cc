#include "tools/dev/packaging/describe.h"

#include <cstdio>
#include <string_view>
#include <utility>

int main(int argc, char** argv) {
  constexpr std::pair<std::string_view, std::string (*)()> kWriters[] = {
      {"man", timersim::manual_page},           {"bash", timersim::bash_completion},
      {"zsh", timersim::zsh_completion},        {"vim", timersim::vim_syntax},
      {"textmate", timersim::textmate_grammar},
  };
  for (const auto& [name, write] : kWriters) {
    if (argc != 2 || name != argv[1]) continue;
    return std::fputs(write().c_str(), stdout) >= 0 && std::fflush(stdout) == 0 ? 0 : 1;
  }
  std::fputs("usage: describe man|bash|zsh|vim|textmate\n", stderr);
  return 2;
}
