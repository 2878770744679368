load("//:units.bzl", "unit_library")

# The live prompt. Start at session.h.
unit_library(
    name = "repl",
    deps = [
        "//kernel",
        "//sim",
        "//tools/checker",
        "//tools/checker/update",
        "//tools/language",
        "//tools/machines/model",
        "//tools/third_party:fmt",
        "//tools/third_party:libedit",
        "//tools/views",
    ],
)
