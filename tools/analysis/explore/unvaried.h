// What POSIX leaves open but the model does in only one way. The search cannot vary it, so it
// names the lines that come to it.
#pragma once

#include <optional>

#include "tools/analysis/portability.h"

namespace timersim {

struct UnvariedPoint {
  OpenPoint point;
  Span where;
  bool is_relied_on;  // Another answer would be likely to break the file.
};

// Nothing if the search does vary it.
std::optional<UnvariedPoint> as_unvaried(const PortabilityWatch::Finding& finding);

}  // namespace timersim
