load("//tools:scenario_test.bzl", "timersim_test")

filegroup(
    name = "library",
    srcs = glob(["**/*.tsim"]),
    visibility = [
        "//tests:__subpackages__",
        "//tools/dev/benchmark:__pkg__",
    ],
)

# `timersim conform` has these built in.
filegroup(
    name = "conformance_suite",
    srcs = glob(["conformance/**/*.tsim"]),
    visibility = ["//tools/analysis/conform:__pkg__"],
)

# One test for all, since Bazel takes longer to start a test than timersim does to check the library.
timersim_test(
    name = "library_test",
    src = ":library",
)
