load("//tools/dev:units.bzl", "unit_library")

# The verdict on a system, from its log of the conformance suite. Start at conformance.h.
unit_library(
    name = "conform",
    srcs = ["suite_texts.cc"],
    deps = [
        "//kernel",
        "//sim",
        "//tools/analysis",
        "//tools/analysis/detect",
        "//tools/checker",
        "//tools/dev/third_party:boost_json",
        "//tools/language",
        "//tools/machines/model",
    ],
)

# Defines the list that suite.cc declares: each file's path below the suite's folder, then its text.
genrule(
    name = "suite_texts",
    srcs = ["//scenarios:conformance_suite"],
    outs = ["suite_texts.cc"],
    cmd = """
        echo 'namespace timersim { extern const char* const kSuiteTexts[] = {' >$@
        for file in $(SRCS); do
          printf '"%s", R"asset(' "$${file##*/conformance/}"
          cat $$file
          echo ')asset",'
        done >>$@
        echo 'nullptr}; }' >>$@
    """,
)
