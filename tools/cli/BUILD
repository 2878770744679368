load("//tools/dev:units.bzl", "unit_library")

# The command line: a file for each command. Start at command_line.h.
unit_library(
    name = "cli",
    exclude = ["main.cc"],
    linkopts = ["-pthread"],
    deps = [
        "//kernel",
        "//sim",
        "//tools/analysis",
        "//tools/analysis/fuzz",
        "//tools/checker",
        "//tools/checker/update",
        "//tools/classroom/quiz",
        "//tools/classroom/repl",
        "//tools/dev/third_party:boost_program_options",
        "//tools/dev/third_party:fmt",
        "//tools/exec",
        "//tools/language",
        "//tools/machines/guest",
        "//tools/machines/host",
        "//tools/machines/model",
        "//tools/views",
    ],
)

exports_files(["main.cc"])
