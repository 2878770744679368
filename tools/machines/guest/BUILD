load("//tools/dev:units.bzl", "unit_library")

# Boots a kernel in QEMU with this program as its init, and is that init.
unit_library(
    name = "guest",
    deps = [
        "//tools/dev/third_party:fmt",
    ],
)
