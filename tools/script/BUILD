# From a file's bytes to a syntax tree, and from values back to text. Start at parser.h.
cc_library(
    name = "script",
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
        "//tools/third_party:fmt",
    ],
)
