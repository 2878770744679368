load("//tools/dev:units.bzl", "cc_test")

cc_test(
    name = "sim_test",
    size = "small",
    srcs = glob(["*.cc"]),
    deps = [
        "//sim",
        "//tools/dev/third_party:gtest",
    ],
)
