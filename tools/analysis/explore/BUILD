load("//tools/dev:units.bzl", "unit_library")

# Finds every outcome that a system permits, by running a scenario with other answers to the
# kernel's questions. Start at exploration.h.
unit_library(
    name = "explore",
    deps = [
        "//kernel",
        "//sim",
        "//tools/analysis",
        "//tools/checker",
        "//tools/checker/update",
        "//tools/dev/third_party:fmt",
        "//tools/language",
        "//tools/machines/model",
    ],
)
