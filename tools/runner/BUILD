# The checker, which holds the language's rules, and the Machine that it drives.
cc_library(
    name = "runner",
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
        "//tools/script",
        "//tools/third_party:fmt",
    ],
)
