// System V message queues, semaphores and shared memory: their time stamps, and one time-out.
#include <sys/msg.h>
#include <sys/sem.h>
#include <sys/shm.h>
#include <sys/syscall.h>

#include <cstddef>

#include "tools/exec/calls/services.h"
#include "tools/exec/calls/timed_syscall.h"

namespace timersim::exec {
namespace {

enum class Ipc : uint8_t { queue, semaphores, memory };

// TimeStamps knows an object as a file on a device that does not exist.
FileId ipc_object(Ipc kind, int64_t id) { return {~static_cast<dev_t>(kind), id}; }

Reply stamped(Call& call, const Reply& reply, FileId object, Stamp which) {
  call.on_success([=, &call](int64_t /*result*/) { call.world.stamps.note(object, {which}); });
  return reply;
}

template <Ipc Kind, Stamp Which>
Reply use_object(Call& call) {
  return stamped(call, make_real_call(call), ipc_object(Kind, call.argument<int>(0)), Which);
}

template <Ipc Kind>
Reply get_object(Call& call) {
  const bool is_new = call.argument<key_t>(0) == IPC_PRIVATE ||
                      call.tracee.perform({call.made.number, {call.argument(0)}}) == -ENOENT;
  const Return id = call.perform();
  if (id && is_new) call.world.stamps.note(ipc_object(Kind, *id), {Stamp::change});
  return id;
}

struct StampField {
  Stamp which;
  size_t offset;
};

// `index` is the command's argument, and the next points to the object's status. `by_index` is the
// command that takes a place in the kernel's table, and gives the id.
Reply control_object(Call& call, Ipc kind, size_t index, std::array<int, 2> by_index,
                     std::vector<StampField> fields) {
  const int command = call.argument<int>(index);
  const Reply reply = make_real_call(call);
  if (command == IPC_SET || (kind == Ipc::semaphores && (command == SETVAL || command == SETALL))) {
    return stamped(call, reply, ipc_object(kind, call.argument<int>(0)), Stamp::change);
  }
  if (command != IPC_STAT && command != by_index[0] && command != by_index[1]) return reply;
  call.on_success([=, &call, fields = std::move(fields)](int64_t id) {
    const FileId object = ipc_object(kind, command == IPC_STAT ? call.argument<int>(0) : id);
    for (const StampField& field : fields) {
      const Address place = call.argument(index + 1) + field.offset;
      const time_t real = call.tracee.read<time_t>(place).value_or(0);
      if (real != 0)
        call.tracee.write(place, call.world.stamps.of(object, field.which, 1_s * real) / 1_s);
    }
  });
  return reply;
}

Reply control_queue(Call& call) {
  return control_object(call, Ipc::queue, 1, {MSG_STAT, MSG_STAT_ANY},
                        {{Stamp::modification, offsetof(msqid_ds, msg_stime)},
                         {Stamp::access, offsetof(msqid_ds, msg_rtime)},
                         {Stamp::change, offsetof(msqid_ds, msg_ctime)}});
}

Reply control_semaphores(Call& call) {
  return control_object(call, Ipc::semaphores, 2, {SEM_STAT, SEM_STAT_ANY},
                        {{Stamp::modification, offsetof(semid_ds, sem_otime)},
                         {Stamp::change, offsetof(semid_ds, sem_ctime)}});
}

Reply control_memory(Call& call) {
  return control_object(call, Ipc::memory, 1, {SHM_STAT, SHM_STAT_ANY},
                        {{Stamp::access, offsetof(shmid_ds, shm_atime)},
                         {Stamp::modification, offsetof(shmid_ds, shm_dtime)},
                         {Stamp::change, offsetof(shmid_ds, shm_ctime)}});
}

Reply use_semaphores_within(Call& call) {
  const Reply reply =
      TimedSyscall(call, TimedCall::semaphore).timespec(3).make([](Call& /*call*/) -> Return {
        return fail(EAGAIN);
      });
  return stamped(call, reply, ipc_object(Ipc::semaphores, call.argument<int>(0)),
                 Stamp::modification);
}

Reply attach_memory(Call& call) {
  const Reply reply = use_object<Ipc::memory, Stamp::access>(call);
  call.on_success([&call](int64_t at) { call.process.attachments[at] = call.argument<int>(0); });
  return reply;
}

Reply detach_memory(Call& call) {
  const Reply reply = make_real_call(call);
  const auto segment = call.process.attachments.extract(call.argument(0));
  if (!segment) return reply;
  return stamped(call, reply, ipc_object(Ipc::memory, segment.mapped()), Stamp::modification);
}

}  // namespace

Services ipc_services() {
  return {
      {SYS_msgget, get_object<Ipc::queue>},
      {SYS_msgsnd, use_object<Ipc::queue, Stamp::modification>},
      {SYS_msgrcv, use_object<Ipc::queue, Stamp::access>},
      {SYS_msgctl, control_queue},
      {SYS_semget, get_object<Ipc::semaphores>},
      {SYS_semop, use_object<Ipc::semaphores, Stamp::modification>},
      {SYS_semtimedop, use_semaphores_within},
      {SYS_semctl, control_semaphores},
      {SYS_shmget, get_object<Ipc::memory>},
      {SYS_shmat, attach_memory},
      {SYS_shmdt, detach_memory},
      {SYS_shmctl, control_memory},
  };
}

}  // namespace timersim::exec
