#include "tools/exec/connections.h"

#include <fmt/format.h>
#include <netinet/in.h>
#include <sys/ioctl.h>

#include "tools/exec/outside.h"

namespace timersim::exec {
namespace {

// Whether `matches` holds for any open file of the run.
template <typename Test>
bool run_has(const World& world, Test matches) {
  std::set<const OpenFiles*> seen;
  for (const auto& [id, thread] : world.threads) {
    if (!seen.insert(thread.files.get()).second) continue;
    for (const int descriptor : open_descriptors(thread.tracee.id())) {
      const OpenFile* const file = file_at(thread, descriptor);
      if (file == nullptr || world.inherited_channels.contains(file->id)) continue;
      if (matches(thread, descriptor, *file)) return true;
    }
  }
  return false;
}

// The other end is a socket with the same addresses the other way round, or one that takes all
// comers: a listener that has yet to accept, or a datagram socket.
bool has_other_end(const World& world, const OwnFile& socket, const Connection& connection) {
  if (!connection.is_local()) return false;
  const Endpoint& there = connection.there;
  const int type = socket.option(SOL_SOCKET, SO_TYPE);
  return run_has(world, [&](const Thread& thread, int descriptor, const OpenFile& file) {
    if (file.kind != OpenFile::Kind::socket) return false;
    if (file.port != 0 && file.port != there.port) return false;
    const OwnFile other(thread.process.real, descriptor);
    const std::optional<Endpoint> local = endpoint_of(other);
    file.port = local ? local->port : -1;
    if (file.port != there.port || other.option(SOL_SOCKET, SO_TYPE) != type) return false;
    const std::optional<Connection> back = connection_of(other);
    return (local->is_wildcard() || local->host == there.host) &&
           (!back || back->there == connection.here);
  });
}

// Polling an end has the kernel finish its work on that end's input, which may echo to the other.
void flush_ptys(const World& world) {
  for (int round = 0; round < 2; ++round) {
    run_has(world, [](const Thread& thread, int descriptor, const OpenFile& file) {
      if (file.is_pty()) OwnFile(thread.process.real, descriptor).is_readable();
      return false;
    });
  }
}

}  // namespace

Source source_of_socket(const World& world, const Thread& thread, int descriptor) {
  OpenFile& file = *file_at(thread, descriptor);
  if (!file.is_connected_within) {
    const OwnFile socket(thread.process.real, descriptor);
    const bool listens = socket.option(SOL_SOCKET, SO_ACCEPTCONN) != 0;
    const std::optional<Endpoint> here = endpoint_of(socket);
    const pid_t peer = listens ? 0 : socket.option<ucred>(SOL_SOCKET, SO_PEERCRED).pid;
    const bool is_stream = socket.option(SOL_SOCKET, SO_TYPE) == SOCK_STREAM;
    if (const std::optional<Connection> connection = connection_of(socket)) {
      const bool is_within = has_other_end(world, socket, *connection);
      // A datagram socket can be connected anew, and its peer may be yet to come.
      if (!is_stream)
        return {is_within ? Source::Kind::run : Source::Kind::door, "a datagram socket"};
      file.is_connected_within = is_within;
    } else if (peer != 0) {
      file.is_connected_within = world.model_id(peer) != World::kNobody;
    } else if (listens || !is_stream) {
      return {Source::Kind::door, fmt::format("a {} socket{}", listens ? "listening" : "datagram",
                                              here ? fmt::format(" on port {}", here->port) : "")};
    }
  }
  return {file.is_connected_within == true ? Source::Kind::run : Source::Kind::input};
}

bool is_own_pty(const World& world, const OpenFile& end) {
  if (world.inherited_channels.contains(end.id)) return false;
  if (end.kind == OpenFile::Kind::pty_master) return true;
  return run_has(world, [&](const Thread& thread, int descriptor, const OpenFile& file) {
    unsigned number = 0;
    return file.kind == OpenFile::Kind::pty_master &&
           ioctl(OwnFile(thread.process.real, descriptor).number(), TIOCGPTN, &number) == 0 &&
           end.name.ends_with(fmt::format("/{}", number));
  });
}

void note_output_in_transit(World& world, const Thread& writer, int descriptor) {
  OpenFile* const file = file_at(writer, descriptor);
  if (file == nullptr) return;
  world.transit.has_terminal_output |= file->is_pty() && world.habits.ptys;
  if (file->kind != OpenFile::Kind::socket || !file->may_be_tcp) return;
  if (!file->connection) {
    const OwnFile socket(writer.process.real, descriptor);
    file->may_be_tcp = socket.option(SOL_SOCKET, SO_PROTOCOL) == IPPROTO_TCP;
    if (file->may_be_tcp) file->connection = connection_of(socket);
  }
  if (file->connection && file->connection->is_local()) {
    world.transit.senders[*file->connection] = {writer.id, descriptor};
  }
}

bool deliver_output_in_transit(World& world) {
  if (std::exchange(world.transit.has_terminal_output, false)) flush_ptys(world);
  bool is_on_its_way = false;
  std::erase_if(world.transit.senders, [&](const auto& entry) {
    const auto [id, descriptor] = entry.second;
    const auto writer = world.threads.find(id);
    const OpenFile* const file =
        writer != world.threads.end() ? file_at(writer->second, descriptor) : nullptr;
    const bool is_open = file != nullptr && file->connection == entry.first;
    const Backlog backlog = is_open ? push_out(OwnFile(writer->second.process.real, descriptor))
                                    : backlog_of_closed_socket(entry.first);
    is_on_its_way = is_on_its_way || backlog == Backlog::moving;
    // A call that has been woken meanwhile may have more to write.
    return backlog == Backlog::none && !(is_open && writer->second.tracee.is_in_kernel() &&
                                         is_output(writer->second.call->made.number));
  });
  return is_on_its_way;
}

}  // namespace timersim::exec
