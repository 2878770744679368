load("//tools/dev:units.bzl", "cc_binary", "cc_library", "cc_test")

# Input of any kind: odd, wrong, huge or endless.
cc_library(
    name = "exercise",
    testonly = True,
    srcs = ["exercise.cc"],
    hdrs = ["exercise.h"],
    deps = [
        "//tools/analysis",
        "//tools/checker/update",
        "//tools/classroom/quiz",
        "//tools/language",
        "//tools/machines/model",
        "//tools/views",
    ],
)

cc_test(
    name = "cases_test",
    size = "small",
    srcs = ["cases_test.cc"],
    data = glob(["cases/*"]),
    deps = [
        ":exercise",
        "//tools/dev/third_party:gtest",
    ],
)

# It needs clang, so only tools/dev/fuzz-input builds it.
cc_binary(
    name = "fuzzer",
    testonly = True,
    srcs = ["fuzzer.cc"],
    linkopts = ["-fsanitize=fuzzer"],
    tags = ["manual"],
    deps = [":exercise"],
)
