#include "tools/commands/real/run_exported.h"

#include <fmt/format.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <thread>

#include "tools/commands/real/machines.h"

namespace timersim {
namespace {

class BuildFolder {
 public:
  explicit BuildFolder(const std::vector<TextFile>& files) {
    std::error_code ignored;
    std::string pattern = std::filesystem::temp_directory_path(ignored) / "timersim-XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr) {
      throw UsageError{"cannot make a temporary folder: " + std::generic_category().message(errno)};
    }
    path_ = std::filesystem::absolute(pattern);
    for (const TextFile& file : files) std::ofstream(path_ / file.name) << file.text;
  }
  BuildFolder(const BuildFolder&) = delete;
  BuildFolder& operator=(const BuildFolder&) = delete;
  ~BuildFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  // Runs a shell command whose $1 is the folder, and gives what it prints.
  std::string shell(const std::string& command) const {
    const std::string script = "{ " + command + "; } </dev/null >\"$1/output\"";
    const pid_t child = fork();
    if (child == 0) {
      execl("/bin/sh", "sh", "-c", script.c_str(), "sh", path_.c_str(), nullptr);
      _exit(EXIT_FAILURE);
    }
    if (child > 0) waitpid(child, nullptr, 0);
    return read("output");
  }

  std::string read(const std::string& name) const {
    std::ostringstream bytes;
    bytes << std::ifstream(path_ / name, std::ios::binary).rdbuf();
    return bytes.str();
  }

  bool has_a_program() const {
    std::error_code error;
    return !std::filesystem::is_empty(path_ / "bin", error) && !error;
  }

 private:
  std::filesystem::path path_;
};

// `flags` come after the user's, so that they prevail.
std::string make_command(const RealOptions& options, std::string_view flags,
                         std::string_view target) {
  return fmt::format(
      R"(make -s -k -j{} -C "$1" CFLAGS="$CFLAGS -UTS_TOLERANCE_MS -DTS_TOLERANCE_MS={} {}" {} 2>&1)",
      std::max(1U, std::thread::hardware_concurrency()),
      static_cast<double>(options.tolerance.ns()) / 1e6, flags, target);
}

UsageError cannot_build(const std::string& messages) {
  return {"cannot build the suite, which needs make and a C compiler: " +
          messages.substr(0, messages.find('\n')) +
          "\nWithout them, `timersim export` it, build it elsewhere, and give conform its log."};
}

}  // namespace

std::string run_exported(const std::vector<TextFile>& files, const RealOptions& options,
                         std::ostream& progress) {
  const BuildFolder folder(files);
  progress << "building the suite" << std::endl;
  if (options.kernel_image) {
    const std::string messages =
        folder.shell(make_command(options, "-DTS_MAY_SET_CLOCK -static", "one"));
    const std::string program = folder.read("bin/all");
    if (program.empty()) throw cannot_build(messages);
    progress << "running it in the guest" << std::endl;
    return run_program_on_guest(program, *options.kernel_image);
  }
  const std::string messages = folder.shell(make_command(options, "-UTS_MAY_SET_CLOCK", ""));
  if (!folder.has_a_program()) throw cannot_build(messages);
  progress << messages << "running it, which takes about half a minute" << std::endl;
  return folder.shell(R"(sh "$1/run")");
}

}  // namespace timersim
