load("//tools/dev:units.bzl", "unit_library")

# The checker, which holds the language's rules, and the Machine that it drives.
unit_library(
    name = "checker",
    deps = [
        "//kernel",
        "//proc",
        "//sim",
        "//tools/dev/third_party:fmt",
        "//tools/language",
    ],
)
