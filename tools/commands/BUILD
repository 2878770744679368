load("//tools/dev:units.bzl", "unit_library")

# Each command as a function of text and options, for any front end. It touches no file.
unit_library(
    name = "commands",
    deps = [
        "//kernel",
        "//sim",
        "//tools/analysis",
        "//tools/analysis/conform",
        "//tools/analysis/explore",
        "//tools/checker/update",
        "//tools/classroom/lessons",
        "//tools/classroom/quiz",
        "//tools/dev/third_party:fmt",
        "//tools/language",
        "//tools/machines/model",
        "//tools/views",
        "//tools/views/export",
    ],
)
