#pragma once

namespace timersim {

// Starts to bring this memory into the cache.
inline void prefetch(const void* begin, const void* end) {
  constexpr int kCacheLine = 64;
  const char* const last = static_cast<const char*>(end) - 1;
  for (const char* at = static_cast<const char*>(begin); at < last; at += kCacheLine)
    __builtin_prefetch(at);
  __builtin_prefetch(last);
  asm volatile("");  // Or GCC finds that a caller has no effect, and drops the calls to it.
}

}  // namespace timersim
