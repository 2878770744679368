load("//tools/dev:units.bzl", "unit_test")

unit_test(
    name = "tools_test",
    size = "medium",
    data = [
        "//:README.md",
        "//:timersim",
        "//docs",
        "//docs:pictures",
        "//scenarios:library",
    ],
    deps = [
        "//kernel",
        "//tools/analysis",
        "//tools/analysis/fuzz",
        "//tools/classroom/repl",
        "//tools/cli",
        "//tools/commands",
        "//tools/dev/third_party:boost_json",
        "//tools/language",
        "//tools/machines/model",
    ],
)
