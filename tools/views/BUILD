load("//tools/dev:units.bzl", "unit_library")

# Everything that is shown: reports, traces and tables.
unit_library(
    name = "views",
    srcs = ["chart/assets.cc"],
    apart = [
        "chart",
        "story",
    ],
    # On Arm a fused multiply-add would round differently, and move a mark in a chart.
    copts = ["-ffp-contract=off"],
    deps = [
        "//kernel",
        "//proc",
        "//sim",
        "//tools/analysis",
        "//tools/analysis/conform",
        "//tools/analysis/explore",
        "//tools/checker",
        "//tools/dev/third_party:boost_json",
        "//tools/dev/third_party:fmt",
        "//tools/language",
    ],
)

# Defines the strings of chart/assets.h. The page joins its scripts into one, so their imports go.
genrule(
    name = "assets",
    srcs = glob([
        "chart/*.css",
        "chart/*.html",
        "chart/*.js",
        "chart/*.svg",
    ]),
    outs = ["chart/assets.cc"],
    cmd = """
        echo '#include "tools/views/chart/assets.h"' >$@
        for file in $(SRCS); do
          printf 'const char* const timersim::assets::%s = R"asset(' "$$(basename $$file | tr . _)"
          sed '/^import /d' $$file
          echo ')asset";'
        done >>$@
    """,
)
