// A scenario's calls, made on the running kernel from a process under test.
#pragma once

#include <cstdint>

#include "tools/machines/host/shared_memory.h"

namespace timersim {

// Makes the call, and fills in the record's outputs.
Result<int64_t> make_real_call(const SharedCall& call, Record& record);

}  // namespace timersim
