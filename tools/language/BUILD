load("//tools/dev:units.bzl", "unit_library")

# From a file's bytes to a syntax tree, and from values back to text. Start at parser.h.
unit_library(
    name = "language",
    deps = [
        "//kernel",
        "//proc",
        "//sim",
        "//tools/dev/third_party:fmt",
    ],
)
