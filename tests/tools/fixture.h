// Runs the command line inside the test's own process, on text or on files in a scratch folder.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

#include "tools/cli/command_line.h"

namespace timersim {

struct Reply {
  int status = 0;
  std::string out;
  std::string err;
};

inline Reply invoke(const std::vector<std::string>& words, const std::string& input = "") {
  std::istringstream in(input);
  std::ostringstream out;
  std::ostringstream err;
  Console console{in, out, err};
  const ExitCode code = run_command_line(words, console);
  return {static_cast<int>(code), out.str(), err.str()};
}

// Checks a scenario, which messages call <stdin>.
inline Reply run_text(const std::string& scenario) { return invoke({"run", "-"}, scenario); }

inline testing::AssertionResult passes(const std::string& scenario) {
  const Reply reply = run_text(scenario);
  if (reply.status == 0) return testing::AssertionSuccess();
  return testing::AssertionFailure() << scenario << '\n' << reply.out;
}

inline std::string read_file(const std::string& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

// A new folder, removed with all that it holds.
class ScratchFolder {
 public:
  ScratchFolder() {
    if (mkdtemp(path_.data()) == nullptr) throw std::runtime_error("cannot create " + path_);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() { std::filesystem::remove_all(path_); }

  const std::string& path() const { return path_; }

  // Gives the file's path. `name` may include folders.
  std::string write(const std::string& name, const std::string& bytes) const {
    const std::filesystem::path file = path_ + "/" + name;
    std::filesystem::create_directories(file.parent_path());
    std::ofstream(file, std::ios::binary) << bytes;
    return file;
  }

 private:
  std::string path_ = testing::TempDir() + "timersim-XXXXXX";
};

}  // namespace timersim
