load("//:units.bzl", "unit_library")

# The live prompt. Start at session.h.
unit_library(
    name = "repl",
    deps = [
        "//kernel",
        "//sim",
        "//tools/runner",
        "//tools/script",
        "//tools/simulator",
        "//tools/third_party:fmt",
        "//tools/third_party:libedit",
        "//tools/update",
        "//tools/views",
    ],
)
