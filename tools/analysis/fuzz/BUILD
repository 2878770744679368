load("//:units.bzl", "unit_library")

# Makes up scenarios on which a real kernel should agree with the model, and shrinks them.
unit_library(
    name = "fuzz",
    deps = [
        "//kernel",
        "//sim",
        "//tools/checker",
        "//tools/checker/update",
        "//tools/language",
        "//tools/machines/model",
        "//tools/third_party:fmt",
    ],
)
