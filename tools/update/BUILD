# Rewrites a file's expectations from what happens.
cc_library(
    name = "update",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//tests:__subpackages__",
        "//tools:__subpackages__",
    ],
    deps = [
        "//kernel",
        "//tools/runner",
        "//tools/script",
    ],
)
