load("//tools/dev:units.bzl", "cc_test")

cc_test(
    name = "proc_test",
    size = "small",
    srcs = glob(["*.cc"]),
    deps = [
        "//proc",
        "//tools/dev/third_party:gtest",
    ],
)
