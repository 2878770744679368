load("//tools/dev:units.bzl", "unit_library")

# Runs real programs on the model, through ptrace. Start at exec.h, then supervisor.cc.
unit_library(
    name = "exec",
    apart = [
        "calls",
        "real",
    ],
    deps = [
        "//kernel",
        "//proc",
        "//sim",
        "//tools/dev/third_party:fmt",
        "//tools/dev/third_party:libseccomp",
        "//tools/language",
        "//tools/views",
    ],
)
