load("//tools/dev:units.bzl", "unit_library")

# The Machine that is the running kernel: a controller here, and agents in real processes.
unit_library(
    name = "host",
    deps = [
        "//kernel",
        "//proc",
        "//sim",
        "//tools/checker",
        "//tools/language",
        "//tools/machines/model",
    ],
)
