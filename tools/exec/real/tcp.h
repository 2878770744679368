// The addresses of a real socket, and what TCP has yet to send.
#pragma once

#include <algorithm>
#include <array>
#include <compare>
#include <cstdint>
#include <optional>

#include "tools/exec/real/procfs.h"

namespace timersim::exec {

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
  friend auto operator<=>(const Endpoint&, const Endpoint&) = default;
};

struct Connection {
  Endpoint here;
  Endpoint there;

  bool is_local() const { return there.is_loopback() || there.host == here.host; }
  friend auto operator<=>(const Connection&, const Connection&) = default;
};

// Nothing for a socket that is not of the Internet, or has no peer.
std::optional<Endpoint> endpoint_of(const OwnFile& socket);
std::optional<Connection> connection_of(const OwnFile& socket);

enum class Backlog : uint8_t {
  none,
  moving,  // It waits only for one of TCP's timers: a delayed acknowledgement, or pacing.
  stuck,   // The peer has no room.
};

// Sends what Nagle's rule has held back, and tells what is left.
Backlog push_out(const OwnFile& socket);
// The kernel goes on sending after a socket has been closed.
Backlog backlog_of_closed_socket(const Connection& connection);

}  // namespace timersim::exec
