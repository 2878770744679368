// timerfd_create, timerfd_settime, timerfd_gettime, read and close.
#include <memory>
#include <utility>

#include "kernel/kernel.h"
#include "kernel/system.h"
#include "kernel/time/clock_lookup.h"

namespace timersim {
namespace {

// It holds the file open, whatever happens to the descriptor.
class Read : public BlockingCall {
 public:
  Read(Task& task, Descriptor descriptor, Out<int64_t> expiries)
      : BlockingCall(task), descriptor_(descriptor), expiries_(expiries), place_(task) {}

  Progress attempt() override {
    if (!file_) {
      const auto found = task().group().files.find(descriptor_);
      if (!found) return fail(found.error());
      if (!*found) return 0;  // The end of /dev/null.
      file_ = *found;
    }
    if (!file_->is_readable()) {
      if (!file_->is_blocking()) return fail(kEAGAIN);
      file_->readers().join(place_);
      return std::nullopt;
    }
    const Result<int64_t> count = file_->read();
    if (!count) return count;
    if (*count == 0) return file_->is_blocking() ? Progress(0) : fail(kEAGAIN);
    return expiries_.write(*count).map([] { return int64_t{sizeof(int64_t)}; });
  }

  // A restart looks the descriptor up again.
  Progress interrupt() override {
    place_.unlink();
    file_.reset();
    return std::nullopt;
  }
  bool is_restartable() const override { return true; }

 private:
  Descriptor descriptor_;
  Out<int64_t> expiries_;
  std::shared_ptr<Timerfd> file_;
  WaitQueue::Place place_;
};

Result<Timerfd*> find_timer_file(Task& caller, Descriptor file) {
  const auto found = caller.group().files.find(file);
  if (!found) return fail(found.error());
  if (!*found) return fail(kEINVAL);
  return found->get();
}

}  // namespace

Result<Descriptor> Kernel::timerfd_create(Tid self, ClockId clock, int flags) {
  if (!system_->profile.timerfd) return fail(kENOSYS);
  Task& task = system_->caller(self);
  const FoundClock found = find_clock(task, clock);
  const bool wakes = found.kind == ClockKind::wake_alarm;
  const bool usable = wakes || (found.kind == ClockKind::ordinary && clock != ClockId::tai);
  if (!usable || (flags & ~(kNonBlocking | kCloseOnExec)) != 0) return fail(kEINVAL);
  if (wakes && !system_->config.root) return fail(kEPERM);

  FileTable& files = task.group().files;
  const Descriptor file = files.reserve();
  const TimerRef name{TimerRef::Kind::descriptor, number_of(task.process.id),
                      static_cast<int>(file)};
  auto timer = std::make_shared<Timerfd>(*system_, *found.clock, name, !(flags & kNonBlocking));
  files.install(file, {std::move(timer), (flags & kCloseOnExec) != 0});
  return file;
}

Status Kernel::timerfd_settime(Tid self, Descriptor file, int flags, In<Itimerspec> setting,
                               Out<Itimerspec> old) {
  if (!system_->profile.timerfd) return fail(kENOSYS);
  if (!setting.is_readable()) return fail(kEFAULT);
  if (!setting->is_valid() || (flags & ~(kAbsoluteTime | kCancelOnSet)) != 0) return fail(kEINVAL);
  Task& task = system_->caller(self);
  const auto timer = find_timer_file(task, file);
  if (!timer) return fail(timer.error());
  const auto previous =
      (*timer)->set(task, flags, {setting->value.duration(), setting->interval.duration()});
  if (!previous) return fail(previous.error());
  return old.write_unless_null(Itimerspec::from(*previous));
}

Status Kernel::timerfd_gettime(Tid self, Descriptor file, Out<Itimerspec> setting) {
  if (!system_->profile.timerfd) return fail(kENOSYS);
  const auto timer = find_timer_file(system_->caller(self), file);
  if (!timer) return fail(timer.error());
  return setting.write(Itimerspec::from((*timer)->get()));
}

void Kernel::read(Tid self, Descriptor file, Out<int64_t> expiries) {
  Task& task = system_->caller(self);
  task.block_in(std::make_unique<Read>(task, file, expiries));
}

Status Kernel::close(Tid self, Descriptor file) {
  return system_->caller(self).group().files.close(file);
}

}  // namespace timersim
