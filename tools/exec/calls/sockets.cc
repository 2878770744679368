// A socket's own time-outs, and the time stamps on its packets.
#include <sys/socket.h>
#include <sys/syscall.h>

#include <cstddef>
#include <memory>

#include "tools/exec/calls/services.h"
#include "tools/exec/connections.h"
#include "tools/exec/real_call.h"

namespace timersim::exec {
namespace {

bool is_stamp_in_microseconds(int option) {
  return option == SO_TIMESTAMP_OLD || option == SO_TIMESTAMP_NEW;
}

bool is_stamp(int option) {
  return is_stamp_in_microseconds(option) || option == SO_TIMESTAMPNS_OLD ||
         option == SO_TIMESTAMPNS_NEW || option == SO_TIMESTAMPING_OLD ||
         option == SO_TIMESTAMPING_NEW;
}

Reply set_socket_option(Call& call) {
  const int option = call.argument<int>(2);
  if (call.argument<int>(1) == SOL_SOCKET) {
    constexpr int kSendAtTime = 61;  // SO_TXTIME
    if (option == kSendAtTime) return call.refuse("setsockopt with SO_TXTIME", ENOPROTOOPT);
    Habits& habits = call.world.habits;
    habits.packet_stamps = habits.packet_stamps || is_stamp(option);
    habits.socket_timeouts = habits.socket_timeouts || option == SO_RCVTIMEO_OLD ||
                             option == SO_RCVTIMEO_NEW || option == SO_SNDTIMEO_OLD ||
                             option == SO_SNDTIMEO_NEW;
  }
  call.world.stirred = true;  // Turning TCP_CORK off sends data.
  return make_quick_call(call);
}

// The real socket keeps the option, so that it can be read back and inherited. If its time-out runs
// out for real, the call is made again.
Reply use_socket(Call& call, int descriptor, int timeout_option, RealCall real) {
  if (!call.world.habits.socket_timeouts) return make_real_call(call, std::move(real), {});
  const OwnFile socket(call.process.real, descriptor);
  const Duration limit = socket.option<Timeval>(SOL_SOCKET, timeout_option).duration();
  if (limit.is_zero()) return make_real_call(call, std::move(real), {});

  // A call that was not to wait gives the same errors, but at once.
  real.sequel = [limit, next = std::move(real.sequel), since = real_time()](
                    Syscall& again, int64_t result) mutable -> int64_t {
    const Duration waited = real_time() - std::exchange(since, real_time());
    const bool gave_up = result == -EAGAIN || result == -EINPROGRESS || result == -EALREADY;
    if (gave_up && waited * 2 >= limit) return -kRestartAlways;
    return next ? next(again, result) : result;
  };
  const bool goes_on_connecting =
      call.made.number == SYS_connect && socket.option(SOL_SOCKET, SO_DOMAIN) != AF_UNIX;
  const Reply reply = make_real_call(call, std::move(real),
                                     {.restart = ForeignWait::Restart::never, .timeout = limit});
  call.then([&call, limit, goes_on_connecting](const Return& result) {
    const bool is_ours = result == fail(ETIMEDOUT) && call.kernel.now() - call.began >= limit;
    return is_ours ? Return(fail(goes_on_connecting ? EINPROGRESS : EAGAIN)) : result;
  });
  return reply;
}

template <typename Time>
void restamp_packet(const Call& call, Address place) {
  const In<Time> real = call.at<Time>(place);
  if (!real.is_readable() || real->is_zero()) return;
  call.tracee.write(place, Time::from(call.world.stamps.of_packet(real->duration())));
}

// `message` is a struct msghdr that has just been filled in.
void restamp_message(const Call& call, Address message) {
  if (!call.world.habits.packet_stamps) return;
  const msghdr header = call.tracee.read<msghdr>(message).value_or(msghdr{});
  auto place = reinterpret_cast<Address>(header.msg_control);
  for (const Address end = place + header.msg_controllen; place + sizeof(cmsghdr) <= end;) {
    struct Item {
      size_t length;
      int level;
      int type;
    };
    const Item item = call.tracee.read<Item>(place).value_or(Item{});
    if (item.length < sizeof item || item.length > end - place) return;
    if (item.level == SOL_SOCKET && is_stamp(item.type) &&
        item.length >= CMSG_LEN(sizeof(Timespec))) {
      is_stamp_in_microseconds(item.type) ? restamp_packet<Timeval>(call, place + sizeof item)
                                          : restamp_packet<Timespec>(call, place + sizeof item);
    }
    place += CMSG_ALIGN(item.length);
  }
}

Reply receive(Call& call) { return receive_from_socket(call, call.argument<int>(0)); }
Reply transmit(Call& call) { return send_to_socket(call, call.argument<int>(0)); }

Reply receive_message(Call& call) {
  const Reply reply = receive(call);
  call.on_success([&call](int64_t /*bytes*/) { restamp_message(call, call.argument(1)); });
  return reply;
}

// Linux looks at the time-out only when a message has come. So they are received one at a time.
Reply receive_messages_within(Call& call, Duration limit) {
  const Instant deadline = call.began + limit;
  const auto received = std::make_shared<int64_t>(0);
  RealCall real{call.made};
  real.call.arguments[2] = 1;
  real.call.arguments[4] = 0;
  real.sequel = [&call, deadline, received](Syscall& next, int64_t result) -> int64_t {
    if (result <= 0) return result;
    call.put(4, Timespec::from(std::max(deadline - call.kernel.now(), 0_ns)));
    if (++*received == call.argument<unsigned>(2) || call.kernel.now() >= deadline) return result;
    next.arguments[1] += sizeof(mmsghdr);
    if ((next.arguments[3] & MSG_WAITFORONE) != 0) next.arguments[3] |= MSG_DONTWAIT;
    return -kRestartAlways;
  };
  const Reply reply = use_socket(call, call.argument<int>(0), SO_RCVTIMEO_OLD, std::move(real));
  call.then([received](const Return& result) { return *received > 0 ? *received : result; });
  return reply;
}

Reply receive_messages(Call& call) {
  const In<Timespec> limit = call.in<Timespec>(4);
  const bool is_timed = limit.is_readable() && limit->is_valid() && call.argument<unsigned>(2) > 0;
  const Reply reply = is_timed ? receive_messages_within(call, limit->duration()) : receive(call);
  call.on_success([&call](int64_t count) {
    for (int64_t i = 0; i < count; ++i) {
      restamp_message(call, call.argument(1) + i * sizeof(mmsghdr));
    }
  });
  return reply;
}

}  // namespace

Reply receive_from_socket(Call& call, int descriptor) {
  return use_socket(call, descriptor, SO_RCVTIMEO_OLD, {call.made});
}

Reply send_to_socket(Call& call, int descriptor) {
  note_output_in_transit(call.world, call.thread, descriptor);
  return use_socket(call, descriptor, SO_SNDTIMEO_OLD, {call.made});
}

Services socket_services() {
  return {
      {SYS_setsockopt, set_socket_option},
      {SYS_accept, receive},
      {SYS_accept4, receive},
      {SYS_recvfrom, receive},
      {SYS_recvmsg, receive_message},
      {SYS_recvmmsg, receive_messages},
      {SYS_connect, transmit},
      {SYS_sendto, transmit},
      {SYS_sendmsg, transmit},
      {SYS_sendmmsg, transmit},
  };
}

}  // namespace timersim::exec
