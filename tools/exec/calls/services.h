// Who serves which system call. Each family has a file of its own.
#pragma once

#include <optional>
#include <vector>

#include "tools/exec/call.h"
#include "tools/exec/open_files.h"

namespace timersim::exec {

struct Service {
  int number;
  Reply (*serve)(Call&);
};
using Services = std::vector<Service>;

// Between them, the families have exactly the calls that real/routes.cc lists as served.
Services clock_services();
Services timer_services();
Services signal_services();
Services process_services();
Services limit_services();
Services child_services();
Services leak_checker_services();
Services stand_in_services();
Services descriptor_services();
Services transfer_services();
Services socket_services();
Services timeout_services();
Services futex_services();
Services file_services();
Services ipc_services();
Services control_services();
Services all_services();

// Sends any call on its route.
Reply serve(Call& call);

// ---- What one family does for another ----

Reply read_stand_in(Call& call);
// Whether this file of /proc tells of times or states that are the model's.
bool is_edited_proc_file(const OpenFile& file);
// Tells the user if it is one about timers, which only the real kernel's are in.
void note_real_proc_file(World& world, const OpenFile& file);
Reply read_proc_file(Call& call, OpenFile& file, std::optional<int64_t> offset);
Reply receive_from_socket(Call& call, int descriptor);
Reply send_to_socket(Call& call, int descriptor);
// From now on private futexes are left to the real kernel.
void use_real_futexes(World& world);

}  // namespace timersim::exec
