load("//tools/dev:units.bzl", "unit_library")

# Scenarios as stand-alone C programs. Start at export.h.
unit_library(
    name = "export",
    srcs = ["runtime.cc"],
    hdrs = ["export.h"],
    exclude = ["runtime/*"],
    deps = [
        "//kernel",
        "//sim",
        "//tools/analysis",
        "//tools/analysis/conform",
        "//tools/analysis/explore",
        "//tools/checker",
        "//tools/dev/third_party:fmt",
        "//tools/language",
        "//tools/machines/model",
    ],
)

# Defines the strings that folder.cc declares.
genrule(
    name = "runtime",
    srcs = [
        "runtime/run.sh",
        "runtime/timersim.h",
    ],
    outs = ["runtime.cc"],
    cmd = """
        for file in $(SRCS); do
          printf 'namespace timersim::runtime { extern const char* const %s = R"asset(' "$$(basename $$file | tr . _)"
          cat $$file
          echo ')asset"; }'
        done >$@
    """,
)
