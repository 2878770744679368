load("//tools/dev:units.bzl", "unit_test")
load(":sources.bzl", "source_list")

# The portable core is these libraries and all that they use.
source_list(
    name = "core_sources",
    libraries = [
        "//tools/analysis/detect",
        "//tools/analysis/fuzz",
        "//tools/classroom/repl",
        "//tools/commands",
        "//tools/web/core",
    ],
)

unit_test(
    name = "tools_test",
    size = "medium",
    data = [
        "language/all_answers.txt",
        ":core_sources",
        "//:README.md",
        "//:timersim",
        "//docs",
        "//docs:pictures",
        "//scenarios:library",
    ],
    deps = [
        "//kernel",
        "//tools/analysis",
        "//tools/analysis/conform",
        "//tools/analysis/detect",
        "//tools/analysis/explore",
        "//tools/analysis/fuzz",
        "//tools/classroom/repl",
        "//tools/cli",
        "//tools/commands",
        "//tools/commands/real",
        "//tools/dev/third_party:boost_json",
        "//tools/dev/third_party:fmt",
        "//tools/language",
        "//tools/machines/host",
        "//tools/machines/model",
        "//tools/views",
    ],
)
