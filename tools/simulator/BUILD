load("//:units.bzl", "unit_library")

# The Machine that runs a scenario's calls on the model.
unit_library(
    name = "simulator",
    deps = [
        "//kernel",
        "//proc",
        "//sim",
        "//tools/runner",
        "//tools/script",
    ],
)
