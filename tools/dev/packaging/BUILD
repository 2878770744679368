load("//tools/dev:units.bzl", "cc_binary")

# The files that tools/package puts beside the program, written from the program's own tables.
cc_binary(
    name = "describe",
    srcs = glob([
        "*.cc",
        "*.h",
    ]),
    visibility = ["//tests:__subpackages__"],
    deps = [
        "//kernel",
        "//tools/cli",
        "//tools/dev/third_party:fmt",
        "//tools/language",
    ],
)
