// Both ends of a run in QEMU. Jobs go in as files of the initramfs, and an answer to each comes
// back as a line on the serial port.
#pragma once

#include <functional>
#include <string>
#include <tl/expected.hpp>
#include <vector>

namespace timersim {

struct Boot {
  std::string kernel_image;
  bool highres = true;
  std::vector<std::string> jobs;  // One that is a static program is run, and answers by printing.
};

// Gives an answer for each job, or says what went wrong. This program must be a static x86-64
// binary.
tl::expected<std::vector<std::string>, std::string> run_in_guest(const Boot& boot);

// If this process is the init of such a guest, answers each job and powers off.
// Else returns. Being process 1 is not enough, since a container's shares the host's clock.
void serve_if_guest(const std::function<std::string(const std::string& job)>& answer);

}  // namespace timersim
