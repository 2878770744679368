# Everything that is shown: reports, traces and tables.
cc_library(
    name = "views",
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
        "//tools/analysis",
        "//tools/runner",
        "//tools/script",
        "//tools/third_party:boost_json",
        "//tools/third_party:fmt",
    ],
)
