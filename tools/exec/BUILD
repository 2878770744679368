# Runs real programs on the model, through ptrace. Start at exec.h, then supervisor.cc.
cc_library(
    name = "exec",
    srcs = glob(["**/*.cc"]),
    hdrs = glob(["**/*.h"]),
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
        "//tools/third_party:libseccomp",
        "//tools/views",
    ],
)
