// Independent jobs on a pool of threads.
#pragma once

#include <cstddef>
#include <functional>

namespace timersim {

// Calls work(i) for each i below `count`, on up to `threads` threads, and then deliver(i) on the
// caller's own, in order, so that what is printed does not depend on the number of threads.
void for_each_in_parallel(size_t count, size_t threads, const std::function<void(size_t)>& work,
                          const std::function<void(size_t)>& deliver);

}  // namespace timersim
