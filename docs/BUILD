# The tests run the examples on these pages.
filegroup(
    name = "docs",
    srcs = glob(["**/*.md"]),
    visibility = ["//tests:__subpackages__"],
)

# A test draws each SVG again from its scenario.
filegroup(
    name = "pictures",
    srcs = glob([
        "*.png",
        "*.svg",
        "*.tsim",
    ]),
    visibility = ["//tests:__subpackages__"],
)
