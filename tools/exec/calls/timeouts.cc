// poll, select, epoll, message queues and asynchronous I/O.
#include <sys/epoll.h>
#include <sys/syscall.h>

#include <climits>

#include "tools/exec/calls/services.h"
#include "tools/exec/calls/timed_syscall.h"

namespace timersim::exec {
namespace {

Return none_selected(Call& call) {
  const std::vector<uint64_t> empty(words_in_descriptor_set(call.tracee, call.argument<int>(0)));
  for (const size_t set : {1, 2, 3}) {
    call.tracee.write(call.argument(set), empty.data(), empty.size() * sizeof(uint64_t));
  }
  return 0;
}

// With no descriptors, poll and select are only sleeps.
TimedSyscall watching(Call& call, TimedCall kind, size_t count_index) {
  TimedSyscall timed(call, kind);
  if (call.argument<int>(count_index) == 0) timed.put_off_until([] { return false; });
  return timed;
}

// The tracer can see for itself whether an epoll set has events.
Reply await_events(Call& call, TimedSyscall& timed) {
  const int descriptor = call.argument<int>(0);
  const int room = call.argument<int>(2);
  OpenFile* const file = file_at(call.thread, descriptor);
  if (file != nullptr && file->kind == OpenFile::Kind::epoll && room > 0 &&
      room <= INT_MAX / static_cast<int>(sizeof(epoll_event))) {
    if (!file->copy) file->copy = std::make_shared<OwnFile>(call.process.real, descriptor);
    if (file->copy->is_open())
      timed.put_off_until([set = file->copy] { return set->is_readable(); });
  }
  return timed.unmasked_unless_it_waits().make(TimedSyscall::none_ready);
}

Reply use_message_queue(Call& call) {
  return TimedSyscall(call, TimedCall::message_queue)
      .timespec(4, ClockId::realtime)
      .make(TimedSyscall::timed_out);
}

Reply submit_requests(Call& call) {
  const Reply reply = make_real_call(call);
  call.on_success([&call](int64_t count) { call.process.disk_requests += count; });
  return reply;
}

Reply await_requests(Call& call, TimedSyscall& timed) {
  const Reply reply = timed.timespec(4).make(TimedSyscall::none_ready);
  call.on_success([&call](int64_t count) { call.process.disk_requests -= count; });
  return reply;
}

}  // namespace

Services timeout_services() {
  using Restart = ForeignWait::Restart;
  return {
      {SYS_poll,
       [](Call& c) {
         return watching(c, TimedCall::poll, 1).milliseconds(2).make(TimedSyscall::none_ready);
       }},
      {SYS_ppoll,
       [](Call& c) {
         return watching(c, TimedCall::select, 1)
             .timespec(2)
             .writing_time_left<Timespec>(2)
             .mask(3)
             .make(TimedSyscall::none_ready);
       }},
      {SYS_select,
       [](Call& c) {
         return watching(c, TimedCall::select, 0)
             .timeval(4)
             .writing_time_left<Timeval>(4)
             .make(none_selected);
       }},
      {SYS_pselect6,
       [](Call& c) {
         return watching(c, TimedCall::select, 0)
             .timespec(4)
             .writing_time_left<Timespec>(4)
             .indirect_mask(5)
             .make(none_selected);
       }},
      {SYS_epoll_wait,
       [](Call& c) { return await_events(c, TimedSyscall(c, TimedCall::epoll).milliseconds(3)); }},
      {SYS_epoll_pwait,
       [](Call& c) {
         return await_events(c, TimedSyscall(c, TimedCall::epoll).milliseconds(3).mask(4));
       }},
      {SYS_epoll_pwait2,
       [](Call& c) {
         return await_events(c, TimedSyscall(c, TimedCall::epoll).timespec(3).mask(4));
       }},
      {SYS_mq_timedsend, use_message_queue},
      {SYS_mq_timedreceive, use_message_queue},
      {SYS_io_submit, submit_requests},
      {SYS_io_getevents,
       [](Call& c) {
         TimedSyscall timed(c, {.restart = Restart::never});
         return await_requests(c, timed);
       }},
      {SYS_io_pgetevents,
       [](Call& c) {
         return await_requests(
             c, TimedSyscall(c, {.restart = Restart::unless_handled}).indirect_mask(5));
       }},
  };
}

}  // namespace timersim::exec
