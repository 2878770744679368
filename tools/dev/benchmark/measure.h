// Measures whole processes.
#pragma once

#include <string>
#include <vector>

namespace timersim {

struct Cost {
  double cpu_seconds = 0;  // User and system.
  double wall_seconds = 0;
  std::string output;  // The end of it.
};

// Throws if the program cannot be run, or fails.
Cost cost_of(const std::vector<std::string>& command);

// Of `timersim WORDS... FILE` on a new file with this text: the cheapest of several runs.
Cost cost_of_scenario(const std::string& text, std::vector<std::string> words = {"run"},
                      int runs = 3);

}  // namespace timersim
