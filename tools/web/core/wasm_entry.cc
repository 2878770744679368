// The one function that the WebAssembly module exports.
#include <chrono>
#include <string>

#include "tools/web/core/requests.h"

namespace {

// A page cannot read its CPU time. While its worker computes, the time that passes is much the
// same.
timersim::Duration time_passed() {
  const std::chrono::nanoseconds now = std::chrono::steady_clock::now().time_since_epoch();
  return timersim::Duration(now.count());
}

}  // namespace

// The reply lasts until the next call.
extern "C" const char* timersim_reply(const char* request) {
  static std::string reply;
  reply = timersim::reply_to(request, {.limits = {.cpu_clock = time_passed}});
  return reply.c_str();
}
