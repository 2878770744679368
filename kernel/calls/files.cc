// timerfd_create, timerfd_settime, timerfd_gettime, signalfd, read and close.
#include <memory>
#include <utility>

#include "kernel/files/signalfd.h"
#include "kernel/kernel.h"
#include "kernel/system.h"
#include "kernel/time/clock_lookup.h"
#include "kernel/timers/timerfd.h"

namespace timersim {
namespace {

// It holds the file open, whatever happens to the descriptor.
class Read : public BlockingCall {
 public:
  Read(Task& task, Descriptor descriptor, ReadBuffer buffer)
      : BlockingCall(task), descriptor_(descriptor), buffer_(buffer), place_(task) {}

  Progress attempt() override {
    if (!file_) file_ = task().group().files.find(descriptor_);
    if (!file_) return fail(kEBADF);
    if (const Progress result = file_->read(task(), buffer_)) return result;
    if (!file_->is_blocking()) return fail(kEAGAIN);
    file_->watch(place_);
    return std::nullopt;
  }

  // A restart looks the descriptor up again.
  Progress interrupt() override {
    place_.unlink();
    file_.reset();
    return std::nullopt;
  }
  bool restarts_after(const SignalAction& action) const override {
    return action.has(SignalAction::kRestart);
  }

 private:
  Descriptor descriptor_;
  ReadBuffer buffer_;
  std::shared_ptr<File> file_;
  WaitQueue::Place place_;
};

bool are_file_flags(int flags) { return (flags & ~(kNonBlocking | kCloseOnExec)) == 0; }

bool can_carry_timerfd(const Profile& profile, ClockId id, const FoundClock& found) {
  if (profile.timerfd_clocks == TimerfdClocks::realtime_and_monotonic) {
    return id == ClockId::realtime || id == ClockId::monotonic;
  }
  return found.kind == ClockKind::wake_alarm ||
         (found.kind == ClockKind::ordinary && id != ClockId::tai);
}

}  // namespace

Result<Descriptor> Kernel::timerfd_create(Tid self, ClockId clock, int flags) {
  if (!system_->profile.timerfd) return fail(kENOSYS);
  if (!are_file_flags(flags)) return fail(kEINVAL);
  Task& task = system_->caller(self);
  const FoundClock found = find_clock(task, clock);
  if (!can_carry_timerfd(system_->profile, clock, found)) {
    return refuse_clock(task, clock, "clock.timerfd", kEINVAL);
  }
  if (found.kind == ClockKind::wake_alarm && !system_->config.root) {
    return refuse_clock(task, clock, "clock.wake-alarm", kEPERM);
  }

  FileTable& files = task.group().files;
  const Descriptor file = files.reserve();
  const TimerRef name{TimerRef::Kind::descriptor, number_of(task.process.id),
                      static_cast<int>(file)};
  Clock& base = clock_for_timer(*system_, *found.clock);
  files.install(file, std::make_shared<Timerfd>(*system_, base, name, flags), flags);
  return file;
}

Status Kernel::timerfd_settime(Tid self, Descriptor file, int flags, In<Itimerspec> setting,
                               Out<Itimerspec> old) {
  if (!system_->profile.timerfd) return fail(kENOSYS);
  if (!setting.is_readable()) return fail(kEFAULT);
  if (!setting->is_valid() || (flags & ~(kAbsoluteTime | kCancelOnSet)) != 0) return fail(kEINVAL);
  const auto timer = system_->caller(self).group().files.find_as<Timerfd>(file);
  if (!timer) return fail(timer.error());
  const auto previous =
      (*timer)->set(flags, {setting->value.duration(), setting->interval.duration()});
  if (!previous) return fail(previous.error());
  return old.write_unless_null(Itimerspec::from(*previous));
}

Status Kernel::timerfd_gettime(Tid self, Descriptor file, Out<Itimerspec> setting) {
  if (!system_->profile.timerfd) return fail(kENOSYS);
  const auto timer = system_->caller(self).group().files.find_as<Timerfd>(file);
  if (!timer) return fail(timer.error());
  return setting.write(Itimerspec::from((*timer)->get()));
}

Result<Descriptor> Kernel::signalfd(Tid self, Descriptor file, In<SignalSet> set, int flags) {
  if (!system_->profile.signalfd) return fail(kENOSYS);
  if (!set.is_readable()) return fail(kEFAULT);
  if (!are_file_flags(flags)) return fail(kEINVAL);
  ThreadGroup& group = system_->caller(self).group();
  if (file == kNewDescriptor) {
    file = group.files.reserve();
    group.files.install(file, std::make_shared<Signalfd>(flags), flags);
  }
  return group.files.find_as<Signalfd>(file).map([&](Signalfd* found) {
    found->signals = *set & signals().blockable;
    group.signalfd_readers.wake_all();
    return file;
  });
}

void Kernel::read(Tid self, Descriptor file, Out<int64_t> expiries, Out<SignalInfo> signal) {
  Task& task = system_->caller(self);
  task.block_in(std::make_unique<Read>(task, file, ReadBuffer{expiries, signal}));
}

Status Kernel::close(Tid self, Descriptor file) {
  return system_->caller(self).group().files.close(file);
}

bool Kernel::is_readable(Tid self, Descriptor file) const {
  const Task& task = system_->caller(self);
  const FileTable& files = task.group().files;
  const bool is_special = files.find_as<Timerfd>(file) || files.find_as<Signalfd>(file);
  return is_special && files.find(file)->is_readable(task);
}

Result<SignalInfo> Kernel::take_from_signalfd(Tid self, Descriptor file) {
  Task& task = system_->caller(self);
  const auto found = task.group().files.find_as<Signalfd>(file);
  if (!found) return fail(found.error());
  const std::optional<SignalInfo> info = (*found)->take(task);
  return info ? Result<SignalInfo>(*info) : fail(kEAGAIN);
}

}  // namespace timersim
