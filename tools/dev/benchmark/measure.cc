#include "tools/dev/benchmark/measure.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <filesystem>
#include <fstream>
#include <stdexcept>

namespace timersim {
namespace {

double seconds_of(timeval time) {
  return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_usec) / 1e6;
}

std::string last_of(int file) {
  constexpr size_t kKept = 1000;
  std::string tail;
  std::array<char, 65536> chunk{};
  for (ssize_t size = 0; (size = read(file, chunk.data(), chunk.size())) > 0;) {
    tail.append(chunk.data(), size);
    if (tail.size() > kKept) tail.erase(0, tail.size() - kKept);
  }
  return tail;
}

}  // namespace

Cost cost_of(const std::vector<std::string>& command) {
  std::vector<char*> words;
  words.reserve(command.size() + 1);
  for (const std::string& word : command) words.push_back(const_cast<char*>(word.c_str()));
  words.push_back(nullptr);
  std::array<int, 2> output{};
  if (pipe2(output.data(), O_CLOEXEC) != 0) throw std::runtime_error("cannot make a pipe");
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, output[1], STDOUT_FILENO);

  const auto start = std::chrono::steady_clock::now();
  pid_t child = 0;
  const int error = posix_spawn(&child, words[0], &files, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&files);
  close(output[1]);
  Cost cost{.output = last_of(output[0])};
  close(output[0]);
  int status = 0;
  rusage usage{};
  if (error != 0 || wait4(child, &status, 0, &usage) != child || status != 0) {
    throw std::runtime_error(command[0] + " failed: " + cost.output);
  }
  cost.wall_seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  cost.cpu_seconds = seconds_of(usage.ru_utime) + seconds_of(usage.ru_stime);
  return cost;
}

Cost cost_of_scenario(const std::string& text, std::vector<std::string> words, int runs) {
  const auto file =
      std::filesystem::temp_directory_path() / ("timersim-" + std::to_string(getpid()) + ".tsim");
  words.insert(words.begin(), "./timersim");
  words.push_back(file);
  Cost least;
  for (int run = 0; run < runs; ++run) {
    std::ofstream(file) << text;  // Each time, for --update.
    const Cost cost = cost_of(words);
    if (run == 0 || cost.cpu_seconds < least.cpu_seconds) least = cost;
  }
  std::filesystem::remove(file);
  return least;
}

}  // namespace timersim
