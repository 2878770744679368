load("//tools/dev:units.bzl", "SIGNAL_PATH_COPTS", "unit_library")

# The Machine that runs a scenario's calls on the model.
unit_library(
    name = "model",
    copts = SIGNAL_PATH_COPTS,
    deps = [
        "//kernel",
        "//proc",
        "//sim",
        "//tools/checker",
        "//tools/language",
    ],
)
