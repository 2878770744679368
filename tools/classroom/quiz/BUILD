load("//:units.bzl", "unit_library")

# Generated exercises, their answers and their marking. Start at quiz.h.
unit_library(
    name = "quiz",
    deps = [
        "//tools/checker/update",
        "//tools/language",
        "//tools/machines/model",
        "//tools/third_party:fmt",
        "//tools/views",
    ],
)
