# The live prompt. Start at session.h.
cc_library(
    name = "repl",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//tests:__subpackages__",
        "//tools:__subpackages__",
    ],
    deps = [
        "//kernel",
        "//sim",
        "//tools/runner",
        "//tools/script",
        "//tools/simulator",
        "//tools/third_party:fmt",
        "//tools/third_party:libedit",
        "//tools/update",
        "//tools/views",
    ],
)
