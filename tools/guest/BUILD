# Boots a kernel in QEMU with this program as its init, and is that init.
cc_library(
    name = "guest",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//:__pkg__",
        "//tests:__subpackages__",
        "//tools:__subpackages__",
    ],
    deps = [
        "//tools/third_party:fmt",
    ],
)
