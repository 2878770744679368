// poll, ppoll, select and pselect.
#include <algorithm>
#include <list>
#include <memory>
#include <utility>

#include "kernel/kernel.h"
#include "kernel/system.h"
#include "kernel/tasks/timed_wait.h"

namespace timersim {
namespace {

using ReadyList = std::optional<std::vector<Descriptor>>;

class Poll : public TimedWait {
 public:
  Poll(Task& task, ForeignWait terms, std::vector<Descriptor> files, ReadyList* ready)
      : TimedWait(task, std::move(terms), task.system().timeline.monotonic(), "wait.poll"),
        files_(std::move(files)),
        ready_(ready) {}

 private:
  // A file that is being watched stays open, whatever happens to its descriptor.
  struct Watch {
    Watch(Task& task, std::shared_ptr<File> its_file) : file(std::move(its_file)), place(task) {
      file->watch(place);
    }

    std::shared_ptr<File> file;
    WaitQueue::Place place;
  };

  Progress check() override {
    std::vector<Descriptor> ready;
    std::list<Watch> watches;
    for (const Descriptor descriptor : files_) {
      const std::shared_ptr<File> file = task().group().files.find(descriptor);
      if (file == nullptr || file->is_readable(task())) {
        ready.push_back(descriptor);
      } else {
        watches.emplace_back(task(), file);
      }
    }
    watches_ = std::move(watches);
    return ready.empty() ? std::nullopt : Progress(report(ready));
  }
  Result<int64_t> on_timeout() override { return report({}); }
  // Only select shows it, in a timeval.
  Timespec as_written(Duration left) const override {
    return Timespec::from(left.rounded_down(1_us));
  }

  int64_t report(const std::vector<Descriptor>& ready) const {
    if (ready_ != nullptr) *ready_ = ready;
    return std::ssize(ready);
  }

  const std::vector<Descriptor> files_;
  ReadyList* ready_;
  std::list<Watch> watches_;
};

Result<ForeignWait> terms_of(const PollRequest& request) {
  const bool is_poll = request.call == PollRequest::Call::poll;
  ForeignWait terms = ForeignWait::of(is_poll ? TimedCall::poll : TimedCall::select);
  if (request.timeout.is_bad()) return fail(kEFAULT);
  if (request.timeout.is_readable() && (!is_poll || request.timeout->seconds >= 0)) {
    if (!request.timeout->is_valid()) return fail(kEINVAL);
    terms.timeout = request.timeout->duration();
  }
  if (request.mask.is_bad()) return fail(kEFAULT);
  if (request.mask.is_readable()) terms.mask = *request.mask;
  return terms;
}

// poll skips negative descriptors. select takes a set, all of which must be open.
Result<std::vector<Descriptor>> files_of(const PollRequest& request, const FileTable& table) {
  using enum PollRequest::Call;
  std::vector<Descriptor> files = request.files;
  if (request.call == poll || request.call == ppoll) {
    std::erase_if(files, [](Descriptor file) { return file < Descriptor{0}; });
    return files;
  }
  if (!std::ranges::all_of(files, [&](Descriptor file) { return table.find(file) != nullptr; })) {
    return fail(kEBADF);
  }
  std::ranges::sort(files);
  files.erase(std::unique(files.begin(), files.end()), files.end());
  return files;
}

}  // namespace

void Kernel::poll(Tid self, const PollRequest& request, ReadyList* ready,
                  std::optional<Timespec>* time_left) {
  Task& task = system_->caller(self);
  Result<ForeignWait> terms = terms_of(request);
  if (!terms) return task.begin(Returning{fail(terms.error())});
  if (request.call == PollRequest::Call::select && time_left != nullptr && terms->timeout) {
    *time_left = *request.timeout;
    if (system_->profile.select_gives_time_left) terms->time_left = time_left;
  }
  const Result<std::vector<Descriptor>> files = files_of(request, task.group().files);
  if (!files) return task.begin(Returning{fail(files.error())});
  task.block_in(std::make_unique<Poll>(task, *terms, *files, ready));
}

}  // namespace timersim
