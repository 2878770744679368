load("//tools/dev:units.bzl", "unit_test")

unit_test(
    name = "kernel_test",
    size = "small",
    deps = [
        "//kernel",
    ],
)
