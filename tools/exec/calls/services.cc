#include "tools/exec/calls/services.h"

#include <sys/socket.h>
#include <sys/syscall.h>

#include <cstdlib>
#include <unordered_map>

#include "tools/exec/call_text.h"
#include "tools/exec/outside.h"
#include "tools/exec/real_call.h"

namespace timersim::exec {
namespace {

Reply refuse(Call& call) { return call.refuse(name_of(call.made)); }

template <size_t Index>
Reply refuse_timeout(Call& call) {
  if (call.argument(Index) == 0) return make_real_call(call);
  return call.refuse(name_of(call.made) + " with a time-out");
}

Reply set_socket_option(Call& call) {
  const int option = call.argument<int>(2);
  const bool receives = option == SO_RCVTIMEO_OLD || option == SO_RCVTIMEO_NEW;
  const bool sends = option == SO_SNDTIMEO_OLD || option == SO_SNDTIMEO_NEW;
  if (call.argument<int>(1) == SOL_SOCKET && (receives || sends)) {
    if (const In<Timeval> time = call.in<Timeval>(3); time.is_readable() && !time->is_zero()) {
      return call.refuse(receives ? "setsockopt with SO_RCVTIMEO" : "setsockopt with SO_SNDTIMEO",
                         ENOPROTOOPT);
    }
  }
  return make_real_call(call);
}

// Test suites watch /proc/PID/stat to learn that a child has gone to sleep.
template <size_t Index>
Reply open_file(Call& call) {
  const std::string path = call.path(Index);
  if (path.starts_with("/proc/") && (path.ends_with("/stat") || path.ends_with("/status"))) {
    const pid_t owner = std::atoi(&path[path.rfind('/', path.rfind('/') - 1) + 1]);
    const auto found = call.world.threads.find(call.world.model_id(owner));
    if (found != call.world.threads.end() && found->first != call.self) {
      make_sleep_visible(found->second);
    }
  }
  return make_real_call(call);
}

// Those that would run in real time, and a few that need no more than watching.
Services other_services() {
  return {
      {SYS_io_uring_setup, refuse},
      {SYS_io_uring_enter, refuse},
      {SYS_io_pgetevents, refuse},
      {SYS_io_getevents, refuse_timeout<4>},
      {SYS_recvmmsg, refuse_timeout<4>},
      {SYS_setsockopt, set_socket_option},
      {SYS_open, open_file<0>},
      {SYS_openat, open_file<1>},
      {SYS_mknod, make_node},
      {SYS_mknodat, make_node},
      {SYS_sched_yield,
       [](Call& call) -> Reply {
         call.effort = Effort::poll;
         return 0;
       }},
  };
}

auto index_of_services() {
  std::unordered_map<int, Reply (*)(Call&)> index;
  for (const Services& family :
       {clock_services(), timer_services(), signal_services(), process_services(), child_services(),
        stand_in_services(), timeout_services(), other_services()}) {
    for (const Service& service : family) index.emplace(service.number, service.serve);
  }
  return index;
}

}  // namespace

Reply serve(Call& call) {
  static const auto index = index_of_services();
  if (call.made.foreign_abi != 0) return call.refuse("32-bit " + name_of(call.made));
  if (is_always_shown(call.made)) call.world.recorder.on_call(call);
  const auto found = index.find(call.made.number);
  return found != index.end() ? found->second(call) : make_real_call(call);
}

}  // namespace timersim::exec
