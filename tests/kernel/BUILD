cc_test(
    name = "kernel_test",
    size = "small",
    srcs = glob([
        "*.cc",
        "*.h",
    ]),
    deps = [
        "//kernel",
        "//tools/third_party:gtest",
    ],
)
