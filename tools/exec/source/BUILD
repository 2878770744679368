load("//tools/dev:units.bzl", "unit_library")

# Finds where a stopped thread is in its program's source. Start at locator.h.
unit_library(
    name = "source",
    deps = [
        "//tools/dev/third_party:fmt",
        "//tools/exec",
        "//tools/language",
    ],
)
