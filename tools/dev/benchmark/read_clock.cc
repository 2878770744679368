// A program that only reads a clock, for exec_benchmark.cc to time.
#include <ctime>

int main() {
  timespec time = {};
  for (int i = 0; i < 1'000'000; ++i) clock_gettime(CLOCK_MONOTONIC, &time);
}
