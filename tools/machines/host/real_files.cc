#include "tools/machines/host/real_files.h"

#include <poll.h>
#include <sys/select.h>
#include <sys/signalfd.h>
#include <sys/syscall.h>

#include "tools/machines/host/shared_memory.h"
#include "tools/machines/host/system_call.h"

namespace timersim {
namespace {

SignalInfo details_of(const signalfd_siginfo& record) {
  siginfo_t info{};
  info.si_signo = static_cast<int>(record.ssi_signo);
  info.si_code = record.ssi_code;
  info.si_timerid = static_cast<int>(record.ssi_tid);
  info.si_overrun = static_cast<int>(record.ssi_overrun);
  info.si_value = std::bit_cast<sigval>(record.ssi_ptr);
  return CForm<SignalInfo>::from_c(info);
}

// `wait` takes the array of struct pollfd.
template <typename Wait>
Result<int64_t> with_poll_list(const Descriptors& files, CallOutputs& outputs, Wait wait) {
  std::array<pollfd, kMostWatched> list{};
  for (size_t i = 0; i < files.size(); ++i) list.at(i) = {static_cast<int>(own(files[i])), POLLIN};
  const Result<int64_t> result = wait(list.data());
  if (!result) return result;
  uint64_t ready = 0;
  for (size_t i = 0; i < files.size(); ++i) ready |= uint64_t{list.at(i).revents != 0} << i;
  outputs.ready = ready;
  return result;
}

// `wait` takes select's first two arguments.
template <typename Wait>
Result<int64_t> with_select_set(const Descriptors& files, CallOutputs& outputs, Wait wait) {
  const auto bit_of = [](Descriptor file) {
    return file < Descriptor{0} ? kClosedFile : static_cast<int>(own(file));
  };
  fd_set set{};
  int end = 0;
  for (const Descriptor file : files) {
    FD_SET(bit_of(file), &set);
    end = std::max(end, bit_of(file) + 1);
  }
  const Result<int64_t> result = wait(end, &set);
  if (!result) return result;
  uint64_t ready = 0;
  for (size_t i = 0; i < files.size(); ++i)
    ready |= uint64_t{FD_ISSET(bit_of(files[i]), &set) != 0} << i;
  outputs.ready = ready;
  return result;
}

}  // namespace

Descriptor own(Descriptor file) {
  return static_cast<int>(file) >= kSharedMemoryFile ? Descriptor{kClosedFile} : file;
}

Result<int64_t> real::read(Descriptor file, Pointer buffer, CallOutputs& outputs) {
  signalfd_siginfo record{};
  void* const address = buffer == Pointer::good  ? &record
                        : buffer == Pointer::bad ? kBadAddress
                                                 : nullptr;
  const Result<int64_t> bytes = system_call(SYS_read, own(file), address, sizeof record);
  if (bytes == int64_t{sizeof record}) outputs.info = details_of(record);
  if (bytes == int64_t{sizeof(int64_t)})
    std::memcpy(&outputs.count.emplace(), &record, sizeof(int64_t));
  return bytes;
}

Result<int64_t> real::poll(const Descriptors& files, const In<Timespec>& timeout,
                           CallOutputs& outputs) {
  const int milliseconds = timeout.is_null() ? -1 : static_cast<int>(timeout->duration() / 1_ms);
  return with_poll_list(files, outputs, [&](pollfd* list) {
    return or_errno(::poll(list, files.size(), milliseconds));
  });
}

Result<int64_t> real::ppoll(const Descriptors& files, const In<Timespec>& timeout,
                            const In<SignalSet>& mask, CallOutputs& outputs) {
  return with_poll_list(files, outputs, [&](pollfd* list) {
    return system_call(SYS_ppoll, list, files.size(), timeout, mask, kSetSize);
  });
}

// Not every processor has the system call, so this is the C library's. That would crash on BADPTR.
Result<int64_t> real::select(const Descriptors& files, const In<Timeval>& timeout,
                             CallOutputs& outputs) {
  if (timeout.is_bad()) return pselect(files, kBadPointer, nullptr, outputs);
  timeval left = timeout.is_null() ? timeval{} : CForm<Timeval>::to_c(*timeout);
  const Result<int64_t> result = with_select_set(files, outputs, [&](int end, fd_set* set) {
    return or_errno(::select(end, set, nullptr, nullptr, timeout.is_null() ? nullptr : &left));
  });
  if (!timeout.is_null() && CForm<Timeval>::from_c(left).is_valid()) {
    outputs.times[0] = Timespec{left.tv_sec, left.tv_usec * Timeval::kUnit.ns()};
  }
  return result;
}

Result<int64_t> real::pselect(const Descriptors& files, const In<Timespec>& timeout,
                              const In<SignalSet>& mask, CallOutputs& outputs) {
  const SyscallArgument<In<SignalSet>> signals(mask);
  const struct {
    const void* set;
    size_t size;
  } sized_mask{signals.word(), kSetSize};
  return with_select_set(files, outputs, [&](int end, fd_set* set) {
    return system_call(SYS_pselect6, end, set, nullptr, nullptr, timeout, &sized_mask);
  });
}

}  // namespace timersim
