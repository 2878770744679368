#include "tools/exec/connections.h"

#include <arpa/inet.h>
#include <fmt/format.h>
#include <linux/sockios.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/ioctl.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

namespace timersim::exec {
namespace {

// An IPv4 address is kept as IPv6 maps it.
struct Endpoint {
  std::array<uint8_t, 16> host{};
  int port = 0;

  bool is_ipv4() const { return host[10] == 0xff && host[11] == 0xff && is_zero(0, 10); }
  bool is_wildcard() const { return is_zero(is_ipv4() ? 12 : 0, 16); }
  bool is_loopback() const { return is_ipv4() ? host[12] == 127 : is_zero(0, 15) && host[15] == 1; }
  bool is_zero(size_t from, size_t to) const {
    return std::all_of(host.data() + from, host.data() + to, [](uint8_t b) { return b == 0; });
  }
  friend bool operator==(const Endpoint&, const Endpoint&) = default;
};

// `ask` is getsockname or getpeername.
std::optional<Endpoint> endpoint_of(const OwnFile& socket, int (*ask)(int, sockaddr*, socklen_t*)) {
  sockaddr_in6 address = {};
  socklen_t size = sizeof address;
  if (ask(socket.number(), reinterpret_cast<sockaddr*>(&address), &size) != 0) return std::nullopt;
  Endpoint end{.port = ntohs(address.sin6_port)};
  if (address.sin6_family == AF_INET6) {
    std::memcpy(end.host.data(), &address.sin6_addr, end.host.size());
  } else if (address.sin6_family == AF_INET) {
    end.host[10] = end.host[11] = 0xff;
    std::memcpy(&end.host[12], &address.sin6_flowinfo, 4);  // Where sin_addr is.
  } else {
    return std::nullopt;
  }
  return end;
}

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
bool has_other_end(const World& world, const OwnFile& socket, Endpoint here, Endpoint there) {
  if (!there.is_loopback() && there.host != here.host) return false;
  const int type = socket.option(SOL_SOCKET, SO_TYPE);
  return run_has(world, [&](const Thread& thread, int descriptor, const OpenFile& file) {
    if (file.kind != OpenFile::Kind::socket) return false;
    if (file.port != 0 && file.port != there.port) return false;
    const OwnFile other(thread.process.real, descriptor);
    const std::optional<Endpoint> local = endpoint_of(other, getsockname);
    file.port = local ? local->port : -1;
    if (file.port != there.port || other.option(SOL_SOCKET, SO_TYPE) != type) return false;
    const std::optional<Endpoint> peer = endpoint_of(other, getpeername);
    return (local->is_wildcard() || local->host == there.host) && (!peer || peer == here);
  });
}

// True if some is left that only waits for an acknowledgement.
bool push_out(const OwnFile& socket) {
  const auto count = [&](unsigned long request) {
    int bytes = 0;
    ioctl(socket.number(), request, &bytes);
    return bytes;
  };
  // Turning Nagle's rule off sends what it has held back.
  for (const int setting : {1, socket.option(IPPROTO_TCP, TCP_NODELAY)}) {
    setsockopt(socket.number(), IPPROTO_TCP, TCP_NODELAY, &setting, sizeof setting);
  }
  const int unsent = count(SIOCOUTQNSD);
  return unsent > 0 && count(SIOCOUTQ) > unsent;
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
    const std::optional<Endpoint> here = endpoint_of(socket, getsockname);
    const std::optional<Endpoint> there = endpoint_of(socket, getpeername);
    const pid_t peer = listens ? 0 : socket.option<ucred>(SOL_SOCKET, SO_PEERCRED).pid;
    const bool is_stream = socket.option(SOL_SOCKET, SO_TYPE) == SOCK_STREAM;
    if (here && there) {
      const bool is_within = has_other_end(world, socket, *here, *there);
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

bool deliver_output_in_transit(World& world) {
  bool has_pty = false;
  bool is_on_its_way = false;
  std::erase_if(world.in_transit, [&](const std::pair<Tid, int>& entry) {
    const auto [id, descriptor] = entry;
    const auto writer = world.threads.find(id);
    const OpenFile* const file =
        writer != world.threads.end() ? file_at(writer->second, descriptor) : nullptr;
    has_pty = has_pty || file == nullptr || file->is_pty();
    if (file == nullptr || file->kind != OpenFile::Kind::socket) return true;
    const OwnFile socket(writer->second.process.real, descriptor);
    int unsent = 0;
    if (ioctl(socket.number(), SIOCOUTQNSD, &unsent) != 0 || unsent == 0) return true;
    if (source_of_socket(world, writer->second, descriptor).kind != Source::Kind::run) return true;
    is_on_its_way = push_out(socket) || is_on_its_way;
    return false;
  });
  if (has_pty && world.habits.ptys) flush_ptys(world);
  return is_on_its_way;
}

}  // namespace timersim::exec
