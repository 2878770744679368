load("@timersim//tools:scenario_test.bzl", "timersim_test")

cc_test(
    name = "backoff_test",
    size = "small",
    srcs = [
        "backoff.h",
        "backoff_test.cc",
    ],
    linkopts = [
        "-lgtest_main",
        "-lgtest",
        "-pthread",
    ],
    deps = ["@timersim//kernel"],
)

timersim_test(
    name = "scenario_test",
    src = "backoff.tsim",
)
