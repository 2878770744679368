load("//:units.bzl", "unit_library")

# What the profiles say about a scenario: where they part ways, and what POSIX leaves open.
unit_library(
    name = "analysis",
    deps = [
        "//kernel",
        "//proc",
        "//sim",
        "//tools/checker",
        "//tools/language",
        "//tools/machines/model",
        "//tools/third_party:fmt",
    ],
)
