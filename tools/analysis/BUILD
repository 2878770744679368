load("//tools/dev:units.bzl", "unit_library")

# What the profiles say about a scenario: where they differ, and what POSIX leaves open.
unit_library(
    name = "analysis",
    deps = [
        "//kernel",
        "//proc",
        "//sim",
        "//tools/checker",
        "//tools/dev/third_party:fmt",
        "//tools/language",
        "//tools/machines/model",
    ],
)
