// The whole interface between the playground's page and the C++: a request in JSON, and its reply.
// tools/web/page/requests.ts gives the fields of each.
#pragma once

#include <string>
#include <string_view>

#include "tools/commands/run_limits.h"

namespace timersim {

// A request that cannot be met gets {"error": TEXT}.
std::string reply_to(std::string_view request, const RunLimits& limits);

}  // namespace timersim
