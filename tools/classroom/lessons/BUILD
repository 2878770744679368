load("//tools/dev:units.bzl", "unit_library")

# Reads docs/lessons.md, which is the one source of the lessons and their exercises.
unit_library(
    name = "lessons",
    deps = ["//tools/language"],
)
