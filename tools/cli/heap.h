// Tunes malloc for large scenarios.
#pragma once

namespace timersim {

// A large scenario spends more time on page faults than on parsing. So the heap is kept in one
// piece, and all but its start, where a small scenario fits, may use huge pages.
// It does nothing unless the C library is glibc.
void prefer_huge_pages();

}  // namespace timersim
