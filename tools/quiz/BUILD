load("//:units.bzl", "unit_library")

# Generated exercises, their answers and their marking. Start at quiz.h.
unit_library(
    name = "quiz",
    deps = [
        "//tools/script",
        "//tools/simulator",
        "//tools/third_party:fmt",
        "//tools/update",
        "//tools/views",
    ],
)
