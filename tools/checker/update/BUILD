load("//tools/dev:units.bzl", "unit_library")

# Rewrites a file's expectations from what happens.
unit_library(
    name = "update",
    deps = [
        "//kernel",
        "//tools/checker",
        "//tools/language",
    ],
)
