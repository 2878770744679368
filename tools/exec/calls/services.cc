#include "tools/exec/calls/services.h"

#include <sys/syscall.h>

#include <unordered_map>

#include "tools/exec/call_text.h"
#include "tools/exec/real_call.h"

namespace timersim::exec {
namespace {

auto index_of_services() {
  std::unordered_map<int, Reply (*)(Call&)> index;
  for (const Service& service : all_services()) index.emplace(service.number, service.serve);
  return index;
}

}  // namespace

Services all_services() {
  Services all;
  for (const Services& family :
       {clock_services(), timer_services(), signal_services(), process_services(), limit_services(),
        child_services(), leak_checker_services(), stand_in_services(), descriptor_services(),
        transfer_services(), socket_services(), timeout_services(), futex_services(),
        file_services(), ipc_services(), control_services()}) {
    all.insert(all.end(), family.begin(), family.end());
  }
  return all;
}

Reply serve(Call& call) {
  static const auto index = index_of_services();
  const int number = call.made.number;
  if (call.made.foreign_abi != 0) return call.refuse("32-bit " + name_of(call.made));
  if (call.world.recorder.is_on() && is_always_shown(call)) call.world.recorder.on_call(call);
  switch (route_of(number)) {
    case Route::served: return index.at(number)(call);
    case Route::quick:
      if (number != SYS_getpid && number != SYS_getppid) call.world.stirred = true;
      return make_quick_call(call);
    case Route::untraced:  // It has gone to sleep after all.
    case Route::watched: return make_real_call(call);
    case Route::refused: break;
  }
  const bool adjusts_clock = number == SYS_adjtimex || number == SYS_clock_adjtime;
  return call.refuse(name_of(call.made), adjusts_clock ? EPERM : ENOSYS);
}

}  // namespace timersim::exec
