load("//tools/dev:units.bzl", "unit_library")

# Finds out a system's rules by running short scenarios on it. Start at detection.h.
unit_library(
    name = "detect",
    deps = [
        "//kernel",
        "//sim",
        "//tools/checker",
        "//tools/dev/third_party:fmt",
        "//tools/language",
        "//tools/machines/model",
    ],
)
