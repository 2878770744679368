load("//:units.bzl", "unit_library")

# The model of the kernel. Knows nothing of scenarios or output. Start at kernel.h.
unit_library(
    name = "kernel",
    hdrs = [
        "kernel.h",
        "profile.h",
        "rules.h",
        "snapshot.h",
        "types.h",
        "upcall.h",
    ],
    copts = [
        "-fno-stack-protector",
        "-fno-tree-vectorize",  # It joins small stores into loads that then have to wait for them.
        "-fomit-frame-pointer",
    ],
    visibility = ["//visibility:public"],
    deps = [
        "//proc",
        "//sim",
    ],
)
