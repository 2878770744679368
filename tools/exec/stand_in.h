// A timerfd or signalfd is the model's, but needs a real descriptor to be duplicated, inherited and
// polled. A real timerfd stands in for either, and is kept readable exactly when the model's file
// is.
#pragma once

#include <cstdint>

#include "tools/exec/real/procfs.h"
#include "tools/exec/world.h"

namespace timersim::exec {

struct StandIn {
  enum class Kind : uint8_t { timerfd, signalfd };

  StandIn(pid_t process, int descriptor, Kind its_kind, Descriptor its_model)
      : file(process, descriptor), kind(its_kind), model(its_model) {}

  bool is_blocking() const;

  OwnFile file;
  Kind kind;
  Descriptor model;  // The model's descriptor, in every process that has this file.
  bool readable = false;
  bool has_news = false;  // If it is still readable, edge-triggered epoll must report it anew.
};

// The one that the call's first argument is, if any.
std::shared_ptr<StandIn> stand_in_of(const Call& call);
// For a file that is not known as a stand-in. Tells the user if it seems to be one.
void note_stray_stand_in(World& world, const OpenFile& file);

void update_stand_ins(World& world);
void note_new_signal(const Process& process);

// Call when the descriptor no longer is what it was. `now` is the stand-in that it now is, if any.
void replace_descriptor(Call& call, int descriptor, std::shared_ptr<StandIn> now);
// The same, after a call that may have closed any number.
void forget_closed_descriptors(Call& call);

}  // namespace timersim::exec
