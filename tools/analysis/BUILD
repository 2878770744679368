# What the profiles say about a scenario: where they part ways, and what POSIX leaves open.
cc_library(
    name = "analysis",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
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
        "//tools/third_party:fmt",
    ],
)
