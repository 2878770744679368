#include "tools/machines/guest/guest.h"

#include <elf.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <sys/mount.h>
#include <sys/prctl.h>
#include <sys/reboot.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <fstream>
#include <iostream>
#include <sstream>
#include <system_error>

namespace timersim {
namespace {

constexpr std::string_view kToken = "timersim.guest=1";  // On the kernel's command line.
constexpr std::string_view kAnswer = "timersim-answer ";
constexpr const char* kJobs = "/timersim-jobs";
constexpr const char* kQemu = "qemu-system-x86_64";
constexpr int kSilenceSeconds = 120;
constexpr int kNotFound = 127;

// The guest is an x86-64 machine, and this program is its init.
#ifdef __x86_64__
constexpr bool kCanBeInit = true;
#else
constexpr bool kCanBeInit = false;
#endif

std::string read_file(const std::string& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

// An answer travels as one line, in which a backslash and a letter stand for a control character.
std::string as_one_line(std::string_view text) {
  std::string line;
  for (const char c : text) {
    if (c == '\\' || c == '\n' || c == '\r') line += '\\';
    line += c == '\n' ? 'n' : c == '\r' ? 'r' : c;
  }
  return line;
}

std::string from_one_line(std::string_view line) {
  std::string text;
  for (size_t i = 0; i < line.size(); ++i) {
    const bool escaped = line[i] == '\\' && i + 1 < line.size();
    const char c = line[escaped ? ++i : i];
    text += escaped && c == 'n' ? '\n' : escaped && c == 'r' ? '\r' : c;
  }
  return text;
}

// One entry of a cpio archive in the "newc" format.
void add_entry(std::string& archive, const std::string& name, unsigned mode,
               const std::string& bytes = "") {
  const auto pad = [&] { archive.append((4 - archive.size() % 4) % 4, '\0'); };
  archive += "070701";
  for (const size_t field :
       std::array<size_t, 13>{0, mode, 0, 0, 1, 0, bytes.size(), 0, 0, 0, 0, name.size() + 1, 0}) {
    archive += fmt::format("{:08x}", field);
  }
  archive.append(name).push_back('\0');
  pad();
  archive += bytes;
  pad();
}

std::string make_initramfs(const std::vector<std::string>& jobs) {
  std::string archive;
  add_entry(archive, "init", S_IFREG | 0755, read_file("/proc/self/exe"));
  add_entry(archive, "proc", S_IFDIR | 0755);
  add_entry(archive, "tmp", S_IFDIR | 01777);
  add_entry(archive, kJobs + 1, S_IFDIR | 0755);
  for (size_t i = 0; i < jobs.size(); ++i) {
    add_entry(archive, fmt::format("{}/{}", kJobs + 1, i), S_IFREG | 0755, jobs[i]);
  }
  add_entry(archive, "TRAILER!!!", 0);
  return archive;
}

// Counting instructions as nanoseconds makes guest time the same on every run, and idle time free.
[[noreturn]] void become_qemu(const Boot& boot, int initramfs, int output) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
  dup2(output, STDOUT_FILENO);
  dup2(output, STDERR_FILENO);
  const std::string initrd = fmt::format("/proc/self/fd/{}", initramfs);
  const std::string line =
      fmt::format("console=ttyS0 quiet loglevel=1 panic=-1 nokaslr norandmaps {}{}", kToken,
                  boot.highres ? "" : " highres=off");
  execlp(kQemu, kQemu, "-accel", "tcg", "-m", "512", "-smp", "1", "-nodefaults", "-nic", "none",
         "-display", "none", "-serial", "stdio", "-no-reboot", "-icount", "shift=0,sleep=off",
         "-rtc", "base=2024-01-01T00:00:00,clock=vm", "-seed", "1", "-kernel",
         boot.kernel_image.c_str(), "-initrd", initrd.c_str(), "-append", line.c_str(), nullptr);
  _exit(kNotFound);
}

// False if nothing came for kSilenceSeconds.
bool read_to_the_end(int file, std::string& text) {
  pollfd wanted{file, POLLIN};
  std::array<char, 4096> chunk{};
  while (poll(&wanted, 1, kSilenceSeconds * 1000) != 0) {
    const ssize_t size = read(file, chunk.data(), chunk.size());
    if (size <= 0) return true;
    text.append(chunk.data(), size);
  }
  return false;
}

// A file takes the output, so that nothing needs the CPU to read it while the program runs.
std::string output_of_program(const std::string& path) {
  constexpr const char* kOutput = "/tmp/output";
  const pid_t child = fork();
  if (child == 0) {
    dup2(creat(kOutput, 0644), STDOUT_FILENO);
    execl(path.c_str(), path.c_str(), nullptr);
    _exit(kNotFound);
  }
  waitpid(child, nullptr, 0);
  return read_file(kOutput);
}

}  // namespace

tl::expected<std::vector<std::string>, std::string> run_in_guest(const Boot& boot) {
  using Error = tl::unexpected<std::string>;
  if (!kCanBeInit) {
    return Error("--on qemu needs an x86-64 build of timersim, since the guest runs this program");
  }
  if (!std::ifstream(boot.kernel_image))
    return Error("cannot read the kernel image " + boot.kernel_image);
  if (getauxval(AT_BASE) != 0)
    return Error("only a static build of timersim can be a guest's init");
  const int initramfs = memfd_create("initramfs", 0);
  std::array<int, 2> serial{};
  const std::string archive = make_initramfs(boot.jobs);
  const bool ready = write(initramfs, archive.data(), archive.size()) == std::ssize(archive) &&
                     pipe2(serial.data(), O_CLOEXEC) == 0;
  const pid_t qemu = ready ? fork() : -1;
  if (qemu < 0) return Error("cannot start QEMU: " + std::generic_category().message(errno));
  if (qemu == 0) become_qemu(boot, initramfs, serial[1]);
  close(initramfs);
  close(serial[1]);

  std::string output;
  const bool ended = read_to_the_end(serial[0], output);
  close(serial[0]);
  if (!ended) kill(qemu, SIGKILL);
  int status = 0;
  waitpid(qemu, &status, 0);

  std::vector<std::string> answers;
  std::string last_words = "nothing";
  std::erase(output, '\r');
  std::istringstream lines(output);
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with(kAnswer)) answers.push_back(from_one_line(line.substr(kAnswer.size())));
    if (!line.starts_with(kAnswer) && !line.empty()) last_words = line;
  }
  if (answers.size() == boot.jobs.size()) return answers;
  if (WIFEXITED(status) && WEXITSTATUS(status) == kNotFound) {
    return Error(fmt::format("{} was not found: on Debian, install qemu-system-x86", kQemu));
  }
  return Error(fmt::format(
      "the guest {} after {} of {} files. Is {} an x86-64 Linux image? It last said: {}",
      ended ? "stopped" : fmt::format("hung for {} s", kSilenceSeconds), answers.size(),
      boot.jobs.size(), boot.kernel_image, last_words));
}

void serve_if_guest(const std::function<std::string(const std::string&)>& answer) {
  if (getpid() != 1 || access(kJobs, F_OK) != 0) return;
  mount("proc", "/proc", "proc", 0, nullptr);
  if (read_file("/proc/cmdline").find(kToken) == std::string::npos) return;
  mknod("/dev/null", S_IFCHR | 0666, makedev(1, 3));
  sleep(5);  // Timers are late just after boot.
  for (size_t i = 0; access(fmt::format("{}/{}", kJobs, i).c_str(), F_OK) == 0; ++i) {
    const std::string path = fmt::format("{}/{}", kJobs, i);
    const std::string job = read_file(path);
    const std::string reply = job.starts_with(ELFMAG) ? output_of_program(path) : answer(job);
    std::cout << '\n' << kAnswer << as_one_line(reply) << std::endl;
    tcdrain(STDOUT_FILENO);  // Or the port's interrupts would disturb the next job.
  }
  reboot(RB_POWER_OFF);
}

}  // namespace timersim
