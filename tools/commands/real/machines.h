// The two kinds of real machine. BUILD chooses on_host.cc or no_host.cc, and on_guest.cc or
// no_guest.cc, by what the platform can do.
#pragma once

#include <span>
#include <vector>

#include "tools/commands/real/real_kernel.h"

namespace timersim {

// On the kernel that this process runs on. `is_guest` allows its clock to be set.
std::vector<RealResult> run_on_this_kernel(const std::vector<Source>& sources, const RealJob& job,
                                           bool is_guest);
// Returns unless this is a process under test that has called exec.
void resume_process_under_test(std::span<char*> arguments);

std::vector<RealResult> run_on_guest(const std::vector<Source>& sources, const RealJob& job,
                                     const std::string& kernel_image);
// Gives what a static program prints there.
std::string run_program_on_guest(const std::string& program, const std::string& kernel_image);
// Returns unless this process is a guest's init.
void serve_guest_jobs();

}  // namespace timersim
