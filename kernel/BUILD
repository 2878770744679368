load("//tools/dev:units.bzl", "SIGNAL_PATH_COPTS", "unit_library")

# The model of the kernel. Knows nothing of scenarios or output. Start at kernel.h.
unit_library(
    name = "kernel",
    hdrs = [
        "errors.h",
        "kernel.h",
        "profile.h",
        "rules.h",
        "snapshot.h",
        "types.h",
        "upcall.h",
    ],
    apart = ["calls"],
    copts = SIGNAL_PATH_COPTS,
    visibility = ["//visibility:public"],
    deps = [
        "//proc",
        "//sim",
    ],
)
