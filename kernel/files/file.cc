#include "kernel/files/file.h"

#include <tuple>
#include <utility>

namespace timersim {

void FileTable::install(Descriptor descriptor, std::shared_ptr<File> file, int flags) {
  entries_[descriptor] = {std::move(file), (flags & kCloseOnExec) != 0};
}

std::shared_ptr<File> FileTable::find(Descriptor descriptor) const {
  const auto found = entries_.find(descriptor);
  return found != entries_.end() ? found->second.file : nullptr;
}

Status FileTable::close(Descriptor descriptor) {
  if (entries_.erase(descriptor) == 0) return fail(kEBADF);
  numbers_.give_back(static_cast<int>(descriptor));
  return {};
}

void FileTable::close_for_exec() {
  for (auto next = entries_.begin(); next != entries_.end();) {
    const auto& [descriptor, entry] = *next++;
    if (entry.close_on_exec) std::ignore = close(descriptor);
  }
}

void FileTable::describe(std::vector<TimerState>& states) const {
  for (const auto& [descriptor, entry] : entries_) entry.file->describe(states);
}

}  // namespace timersim
