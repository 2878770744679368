load("//tools/dev:units.bzl", "unit_library")

# Generated exercises, their answers and their marking, for one student or a class. Start at quiz.h.
unit_library(
    name = "quiz",
    deps = [
        "//tools/checker/update",
        "//tools/dev/third_party:fmt",
        "//tools/language",
        "//tools/machines/model",
        "//tools/views",
    ],
)
