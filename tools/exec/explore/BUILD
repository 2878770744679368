load("//tools/dev:units.bzl", "unit_library")

# Looks for a schedule under which a real program ends differently, and replays it. Start at
# explore.h, then search.cc and driver.cc.
unit_library(
    name = "explore",
    deps = [
        "//kernel",
        "//sim",
        "//tools/dev/third_party:fmt",
        "//tools/exec",
        "//tools/exec/source",
        "//tools/language",
        "//tools/views",
    ],
)
