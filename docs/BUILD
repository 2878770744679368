# The tests run the examples on these pages.
filegroup(
    name = "docs",
    srcs = glob(["**/*.md"]),
    visibility = ["//tests:__subpackages__"],
)

# A test draws each picture again from its scenario.
filegroup(
    name = "pictures",
    srcs = glob([
        "*.svg",
        "*.tsim",
    ]),
    visibility = ["//tests:__subpackages__"],
)
