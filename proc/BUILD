# Processes, threads, signals and CPU accounts. Knows nothing of timers.
cc_library(
    name = "proc",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//kernel:__pkg__",
        "//tests:__subpackages__",
        "//tools:__subpackages__",
    ],
    deps = ["//sim"],
)
