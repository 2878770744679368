load("//tools/dev:units.bzl", "unit_library")

# The live prompt. Start at session.h.
unit_library(
    name = "repl",
    deps = [
        "//kernel",
        "//sim",
        "//tools/checker",
        "//tools/checker/update",
        "//tools/dev/third_party:fmt",
        "//tools/language",
        "//tools/machines/model",
        "//tools/views",
    ],
)
