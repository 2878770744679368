#include "tools/language/error_names.h"

#include <gtest/gtest.h>

#include <cerrno>
#include <cstring>

#include "kernel/errors.h"

namespace timersim {
namespace {

TEST(ErrorNames, AnAliasIsReadButNeverWritten) {
  EXPECT_EQ(find_error("ewouldblock"), kEAGAIN);
  EXPECT_EQ(find_error("ENOTSUP"), kENOTSUP);
  EXPECT_EQ(error_name(kEAGAIN), "EAGAIN");
  EXPECT_EQ(error_name(kENOTSUP), "EOPNOTSUPP");
  EXPECT_EQ(find_error("EASY"), std::nullopt);
}

#if defined(__GLIBC__) && defined(__x86_64__)
TEST(ErrorNames, AreThoseOfGlibc) {
  for (int error = 1; error <= EHWPOISON; ++error) {
    const char* const name = strerrorname_np(error);
    EXPECT_EQ(error_name(error), name != nullptr ? name : "-1");
    if (name != nullptr) {
      EXPECT_EQ(find_error(name), error);
    }
  }
}
#endif

}  // namespace
}  // namespace timersim
