# The Machine that runs a scenario's calls on the model.
cc_library(
    name = "simulator",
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
    ],
)
