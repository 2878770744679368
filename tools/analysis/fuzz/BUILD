load("//tools/dev:units.bzl", "unit_library")

# Makes up scenarios on which a real kernel should agree with the model, and shrinks them.
unit_library(
    name = "fuzz",
    deps = [
        "//kernel",
        "//sim",
        "//tools/analysis/explore",
        "//tools/checker",
        "//tools/checker/update",
        "//tools/dev/third_party:fmt",
        "//tools/language",
        "//tools/machines/model",
    ],
)
