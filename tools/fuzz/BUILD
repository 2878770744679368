# Makes up scenarios on which a real kernel should agree with the model, and shrinks them.
cc_library(
    name = "fuzz",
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
        "//tools/update",
    ],
)
