# The Machine that is the running kernel: a controller here, and agents in real processes.
cc_library(
    name = "host",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//:__pkg__",
        "//tests:__subpackages__",
        "//tools:__subpackages__",
    ],
    deps = [
        "//kernel",
        "//proc",
        "//sim",
        "//tools/runner",
        "//tools/script",
        "//tools/simulator",
    ],
)
