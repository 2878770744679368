#include "tools/exec/real/tcp.h"

// clang-format off
#include <netinet/in.h>  // It must come before Linux's own headers.
// clang-format on
#include <linux/inet_diag.h>
#include <linux/rtnetlink.h>
#include <linux/sock_diag.h>
#include <linux/tcp.h>
#include <unistd.h>

#include <cstring>

namespace timersim::exec {
namespace {

// `ask` is getsockname or getpeername.
std::optional<Endpoint> ask_for_endpoint(const OwnFile& socket,
                                         int (*ask)(int, sockaddr*, socklen_t*)) {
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

Backlog backlog_in(const tcp_info& state) {
  if (state.tcpi_notsent_bytes == 0) return Backlog::none;
  const bool has_room =
      state.tcpi_snd_wnd >= std::min(state.tcpi_snd_mss, state.tcpi_notsent_bytes);
  return has_room || state.tcpi_unacked > 0 ? Backlog::moving : Backlog::stuck;
}

}  // namespace

std::optional<Endpoint> endpoint_of(const OwnFile& socket) {
  return ask_for_endpoint(socket, getsockname);
}

std::optional<Connection> connection_of(const OwnFile& socket) {
  const std::optional<Endpoint> here = endpoint_of(socket);
  const std::optional<Endpoint> there = ask_for_endpoint(socket, getpeername);
  return here && there ? std::optional(Connection{*here, *there}) : std::nullopt;
}

Backlog push_out(const OwnFile& socket) {
  auto state = socket.option<tcp_info>(IPPROTO_TCP, TCP_INFO);
  if (state.tcpi_notsent_bytes > 0) {
    for (const int setting : {1, socket.option(IPPROTO_TCP, TCP_NODELAY)}) {
      setsockopt(socket.number(), IPPROTO_TCP, TCP_NODELAY, &setting, sizeof setting);
    }
    state = socket.option<tcp_info>(IPPROTO_TCP, TCP_INFO);
  }
  const bool awaits_room = state.tcpi_unacked > 0 && !socket.is_writable();
  return awaits_room ? Backlog::moving : backlog_in(state);
}

// See sock_diag(7).
Backlog backlog_of_closed_socket(const Connection& connection) {
  const auto& [here, there] = connection;
  struct {
    nlmsghdr header;
    inet_diag_req_v2 body;
  } question = {{.nlmsg_len = sizeof question,
                 .nlmsg_type = SOCK_DIAG_BY_FAMILY,
                 .nlmsg_flags = NLM_F_REQUEST},
                {.sdiag_family = static_cast<uint8_t>(here.is_ipv4() ? AF_INET : AF_INET6),
                 .sdiag_protocol = IPPROTO_TCP,
                 .idiag_ext = 1 << (INET_DIAG_INFO - 1),
                 .id = {.idiag_sport = htons(here.port),
                        .idiag_dport = htons(there.port),
                        .idiag_cookie = {INET_DIAG_NOCOOKIE, INET_DIAG_NOCOOKIE}}}};
  const size_t skipped = here.is_ipv4() ? 12 : 0;
  std::memcpy(question.body.id.idiag_src, &here.host[skipped], here.host.size() - skipped);
  std::memcpy(question.body.id.idiag_dst, &there.host[skipped], there.host.size() - skipped);

  alignas(nlmsghdr) char answer[4096];
  const int kernel = socket(AF_NETLINK, SOCK_DGRAM | SOCK_NONBLOCK, NETLINK_SOCK_DIAG);
  const bool is_asked = write(kernel, &question, sizeof question) > 0;
  const ssize_t size = is_asked ? read(kernel, answer, sizeof answer) : 0;
  close(kernel);

  nlmsghdr header = {};
  if (size > 0) std::memcpy(&header, answer, sizeof header);
  if (header.nlmsg_type != SOCK_DIAG_BY_FAMILY) return Backlog::none;
  ssize_t left = size - static_cast<ssize_t>(NLMSG_SPACE(sizeof(inet_diag_msg)));
  for (auto* item = reinterpret_cast<rtattr*>(answer + size - left); RTA_OK(item, left);
       item = RTA_NEXT(item, left)) {
    if (item->rta_type != INET_DIAG_INFO) continue;
    tcp_info state = {};
    std::memcpy(&state, RTA_DATA(item), std::min<size_t>(RTA_PAYLOAD(item), sizeof state));
    return backlog_in(state);
  }
  return Backlog::none;
}

}  // namespace timersim::exec
