// The program and its language, in the words of other programs.
#pragma once

#include <string>

namespace timersim {

std::string manual_page();
std::string bash_completion();
std::string zsh_completion();
std::string vim_syntax();
// For VS Code, and for other editors that read TextMate grammars.
std::string textmate_grammar();

}  // namespace timersim
