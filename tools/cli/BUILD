load("//:units.bzl", "unit_library")

# The command line: a file for each command. Start at command_line.h.
unit_library(
    name = "cli",
    exclude = ["main.cc"],
    linkopts = ["-pthread"],
    visibility = [
        "//:__pkg__",
        "//tests:__subpackages__",
        "//tools/packaging:__pkg__",
    ],
    deps = [
        "//kernel",
        "//sim",
        "//tools/analysis",
        "//tools/exec",
        "//tools/fuzz",
        "//tools/guest",
        "//tools/host",
        "//tools/quiz",
        "//tools/repl",
        "//tools/runner",
        "//tools/script",
        "//tools/simulator",
        "//tools/third_party:boost_program_options",
        "//tools/third_party:fmt",
        "//tools/update",
        "//tools/views",
    ],
)

exports_files(["main.cc"])
