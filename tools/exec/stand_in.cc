#include "tools/exec/stand_in.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/timerfd.h>

#include <algorithm>
#include <set>
#include <tuple>

namespace timersim::exec {
namespace {

// It is set to expire at a time long gone, or never. The expiry still takes an interrupt.
void set_readable(StandIn& stand_in, bool readable) {
  stand_in.readable = readable;
  const itimerspec setting = {.it_value = {0, readable ? 1 : 0}};
  if (timerfd_settime(stand_in.file.number(), TFD_TIMER_ABSTIME, &setting, nullptr) != 0) return;
  pollfd state = {stand_in.file.number(), POLLIN, 0};
  while (readable && poll(&state, 1, -1) < 0 && errno == EINTR) {
  }
}

}  // namespace

bool StandIn::is_blocking() const { return (file.flags() & O_NONBLOCK) == 0; }

std::shared_ptr<StandIn> stand_in_of(const Call& call) {
  const auto found = call.process.stand_ins.find(call.argument<int>(0));
  return found != call.process.stand_ins.end() ? found->second : nullptr;
}

void note_stray_stand_in(World& world, const OpenFile& file) {
  if (file.name != "anon_inode:[timerfd]") return;
  world.warn_once("a timerfd or signalfd that is passed over a socket is not supported");
}

void update_stand_ins(World& world) {
  std::set<const StandIn*> with_input;
  for (const auto& [id, thread] : world.threads) {
    for (const auto& [descriptor, stand_in] : thread.process.stand_ins) {
      if (world.kernel.is_readable(thread.id, stand_in->model)) with_input.insert(stand_in.get());
    }
  }
  for (const auto& [id, process] : world.processes) {
    for (const auto& [descriptor, stand_in] : process.stand_ins) {
      const bool readable = with_input.contains(stand_in.get());
      const bool is_edge = std::exchange(stand_in->has_news, false) && readable;
      if (stand_in->readable == readable && !is_edge) continue;
      set_readable(*stand_in, readable);
      world.stirred = true;
    }
  }
}

void note_new_signal(const Process& process) {
  for (const auto& [descriptor, stand_in] : process.stand_ins) {
    if (stand_in->kind == StandIn::Kind::signalfd) stand_in->has_news = true;
  }
}

void replace_descriptor(Call& call, int descriptor, std::shared_ptr<StandIn> now) {
  call.thread.files->erase(descriptor);
  auto& stand_ins = call.process.stand_ins;
  const auto old = stand_ins.extract(descriptor);
  if (now) stand_ins.emplace(descriptor, std::move(now));
  if (!old) return;
  const auto is_same = [&](const auto& entry) { return entry.second == old.mapped(); };
  if (std::ranges::none_of(stand_ins, is_same)) {
    std::ignore = call.kernel.close(call.thread.id, old.mapped()->model);
  }
}

void forget_closed_descriptors(Call& call) {
  call.thread.files->clear();
  for (const auto& [descriptor, stand_in] : std::map(call.process.stand_ins)) {
    if (name_of_descriptor(call.tracee.id(), descriptor).empty()) {
      replace_descriptor(call, descriptor, nullptr);
    }
  }
}

}  // namespace timersim::exec
