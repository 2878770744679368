load("//:units.bzl", "unit_test")

unit_test(
    name = "tools_test",
    size = "medium",
    data = [
        "//:README.md",
        "//:timersim",
        "//docs",
        "//scenarios:library",
    ],
    deps = [
        "//kernel",
        "//tools/analysis",
        "//tools/cli",
        "//tools/fuzz",
        "//tools/repl",
        "//tools/script",
        "//tools/simulator",
        "//tools/third_party:boost_json",
    ],
)
