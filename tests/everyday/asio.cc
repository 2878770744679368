// A Boost.Asio server drops a client that has been silent for ten minutes. The client pings it
// every five minutes for an hour, and then stops.
#include <chrono>
#include <cstdio>
#include <thread>
#include <utility>  // Boost 1.74 forgets it.
// clang-format off
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/steady_timer.hpp>
// clang-format on

namespace {

namespace asio = boost::asio;
using asio::ip::tcp;
using boost::system::error_code;
using namespace std::chrono_literals;

void echo(tcp::socket& client, asio::steady_timer& patience) {
  static char byte = 0;
  patience.expires_after(10min);
  patience.async_wait([&](error_code cancelled) {
    if (!cancelled) client.close();
  });
  client.async_read_some(asio::buffer(&byte, 1), [&](error_code error, size_t /*size*/) {
    if (error) return;
    client.write_some(asio::buffer(&byte, 1));
    echo(client, patience);
  });
}

}  // namespace

int main() try {
  asio::io_context events;
  tcp::acceptor door(events, {asio::ip::address_v4::loopback(), 0});
  tcp::socket client(events);
  client.connect(door.local_endpoint());
  tcp::socket served = door.accept();
  door.close();
  asio::steady_timer patience(events);
  echo(served, patience);
  const std::jthread server([&] { events.run(); });

  const auto start = std::chrono::steady_clock::now();
  char byte = 'x';
  size_t echoes = 0;
  for (int i = 0; i < 12; ++i) {
    std::this_thread::sleep_for(5min);
    client.write_some(asio::buffer(&byte, 1));
    echoes += client.read_some(asio::buffer(&byte, 1));
  }
  error_code end;
  client.read_some(asio::buffer(&byte, 1), end);
  std::printf("%zu echoes, then '%s' at %ld s\n", echoes, end.message().c_str(),
              (std::chrono::steady_clock::now() - start) / 1s);
} catch (const std::exception& error) {
  std::puts(error.what());
  return 1;
}
