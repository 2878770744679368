cc_test(
    name = "tools_test",
    size = "small",
    srcs = glob([
        "*.cc",
        "*.h",
    ]),
    data = [
        "//:timersim",
        "//scenarios:library",
    ],
    deps = [
        "//tools/cli",
        "//tools/script",
        "//tools/third_party:boost_json",
        "//tools/third_party:gtest",
    ],
)
