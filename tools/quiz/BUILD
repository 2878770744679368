# Generated exercises, their answers and their marking. Start at quiz.h.
cc_library(
    name = "quiz",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//tests:__subpackages__",
        "//tools:__subpackages__",
    ],
    deps = [
        "//tools/script",
        "//tools/simulator",
        "//tools/third_party:fmt",
        "//tools/update",
        "//tools/views",
    ],
)
