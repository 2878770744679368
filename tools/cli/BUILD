load("//tools/dev:units.bzl", "unit_library")

# The command line: options, files and the terminal. Start at command_line.h.
unit_library(
    name = "cli",
    srcs = select({
        "//tools/dev:with_exec": ["platform/exec.cc"],
        "//conditions:default": ["platform/no_exec.cc"],
    }) + select({
        "//tools/dev:with_libedit": ["platform/libedit_editor.cc"],
        "//conditions:default": ["platform/plain_editor.cc"],
    }),
    exclude = [
        "main.cc",
        "platform/*.cc",
    ],
    linkopts = ["-pthread"],
    deps = [
        "//kernel",
        "//sim",
        "//tools/classroom/quiz",
        "//tools/classroom/repl",
        "//tools/commands",
        "//tools/commands/real",
        "//tools/dev/third_party:boost_program_options",
        "//tools/dev/third_party:fmt",
        "//tools/language",
        "//tools/views",
    ] + select({
        "//tools/dev:with_exec": [
            "//tools/exec",
            "//tools/exec/explore",
            "//tools/exec/source",
        ],
        "//conditions:default": [],
    }) + select({
        "//tools/dev:with_libedit": ["//tools/dev/third_party:libedit"],
        "//conditions:default": [],
    }),
)

exports_files(["main.cc"])
