// Replays the inputs that the fuzzer has tripped over, and its own seeds.
#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <sstream>

#include "tests/tools/input/exercise.h"

namespace timersim {
namespace {

TEST(Fuzzer, NoKeptCaseBreaksAPromise) {
  int cases = 0;
  for (const auto& entry : std::filesystem::directory_iterator("tests/tools/input/cases")) {
    std::ostringstream bytes;
    bytes << std::ifstream(entry.path(), std::ios::binary).rdbuf();
    EXPECT_EQ(exercise(bytes.str()), "") << entry.path();
    ++cases;
  }
  EXPECT_GT(cases, 0);
}

}  // namespace
}  // namespace timersim
