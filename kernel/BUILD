# The model of the kernel. Knows nothing of scenarios or output. Start at kernel.h.

PUBLIC_HEADERS = [
    "kernel.h",
    "profile.h",
    "rules.h",
    "snapshot.h",
    "types.h",
    "upcall.h",
]

cc_library(
    name = "kernel",
    srcs = glob(
        [
            "**/*.cc",
            "**/*.h",
        ],
        exclude = PUBLIC_HEADERS,
    ),
    hdrs = PUBLIC_HEADERS,
    visibility = ["//visibility:public"],
    deps = [
        "//proc",
        "//sim",
    ],
)
