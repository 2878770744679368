// An open file, and the table of descriptors through which processes share it.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <vector>

#include "kernel/snapshot.h"
#include "kernel/tasks/blocking_call.h"
#include "kernel/timers/id_pool.h"
#include "kernel/types.h"

namespace timersim {

// Where read() puts what it gets, by the kind of file.
struct ReadBuffer {
  Out<int64_t> expiries;
  Out<SignalInfo> signal;
};

// By itself, this is /dev/null.
class File {
 public:
  explicit File(int flags = 0) : is_blocking_((flags & kNonBlocking) == 0) {}
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  virtual ~File() = default;

  bool is_blocking() const { return is_blocking_; }
  virtual bool is_readable(const Task& /*reader*/) const { return true; }
  // Has `place` woken when that may have changed.
  virtual void watch(WaitQueue::Place& /*place*/) {}
  // The number of bytes, or nothing if the reader must wait.
  virtual Progress read(Task& /*reader*/, const ReadBuffer& /*buffer*/) { return 0; }
  // Adds its timer, if it has one.
  virtual void describe(std::vector<TimerState>& /*states*/) const {}

 private:
  const bool is_blocking_;
};

class FileTable {
 public:
  // The lowest descriptor that is not open, which the caller must then install.
  Descriptor reserve() { return Descriptor{numbers_.take()}; }
  void install(Descriptor descriptor, std::shared_ptr<File> file, int flags = 0);

  // Null if it is not open.
  std::shared_ptr<File> find(Descriptor descriptor) const;
  // EBADF if it is not open, and EINVAL if it is another kind of file.
  template <typename Kind>
  Result<Kind*> find_as(Descriptor descriptor) const {
    File* const file = find(descriptor).get();
    if (Kind* const wanted = dynamic_cast<Kind*>(file)) return wanted;
    return fail(file == nullptr ? kEBADF : kEINVAL);
  }

  Status close(Descriptor descriptor);
  void close_for_exec();
  void describe(std::vector<TimerState>& states) const;

 private:
  struct Entry {
    std::shared_ptr<File> file;
    bool close_on_exec = false;
  };

  std::map<Descriptor, Entry> entries_;
  IdPool numbers_{0};
};

}  // namespace timersim
