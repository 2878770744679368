#include "tools/exec/stand_in.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/eventfd.h>

#include <algorithm>
#include <set>
#include <tuple>

namespace timersim::exec {
namespace {

void set_readable(StandIn& stand_in, bool readable) {
  stand_in.readable = readable;
  // The program shares the file's blocking mode, and could have changed its count.
  pollfd state = {stand_in.file.number(), POLLIN, 0};
  if ((poll(&state, 1, 0) == 1) == readable) return;
  eventfd_t count = 1;
  readable ? eventfd_write(state.fd, count) : eventfd_read(state.fd, &count);
}

}  // namespace

bool StandIn::is_blocking() const { return (fcntl(file.number(), F_GETFL) & O_NONBLOCK) == 0; }

void update_stand_ins(World& world) {
  std::set<const StandIn*> with_input;
  for (const auto& [id, thread] : world.threads) {
    for (const auto& [descriptor, stand_in] : thread.process.stand_ins) {
      if (world.kernel.is_readable(thread.id, stand_in->model)) with_input.insert(stand_in.get());
    }
  }
  for (const auto& [id, process] : world.processes) {
    for (const auto& [descriptor, stand_in] : process.stand_ins) {
      if (stand_in->readable == with_input.contains(stand_in.get())) continue;
      set_readable(*stand_in, !stand_in->readable);
      world.stirred = true;
    }
  }
}

void replace_descriptor(Call& call, int descriptor, std::shared_ptr<StandIn> now) {
  auto& stand_ins = call.process.stand_ins;
  const auto old = stand_ins.extract(descriptor);
  if (now) stand_ins.emplace(descriptor, std::move(now));
  if (!old) return;
  const auto is_same = [&](const auto& entry) { return entry.second == old.mapped(); };
  if (std::ranges::none_of(stand_ins, is_same)) {
    std::ignore = call.kernel.close(call.thread.id, old.mapped()->model);
  }
}

void forget_closed_stand_ins(Call& call) {
  for (const auto& [descriptor, stand_in] : std::map(call.process.stand_ins)) {
    if (name_of_descriptor(call.tracee.id(), descriptor).empty()) {
      replace_descriptor(call, descriptor, nullptr);
    }
  }
}

}  // namespace timersim::exec
