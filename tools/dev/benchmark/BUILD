load("//tools/dev:units.bzl", "cc_binary")

# The benchmark; tools/benchmark installs what it needs and runs it. Nothing else depends on it.
cc_binary(
    name = "benchmark",
    srcs = glob(
        [
            "*.cc",
            "*.h",
        ],
        exclude = [
            "peers.cc",
            "read_clock.cc",
        ],
    ),
    data = [
        ":peers",
        ":read_clock",
        "//:timersim",
        "//scenarios:library",
    ],
    linkopts = [
        "-lbenchmark_main",
        "-lbenchmark",
        "-pthread",
    ],
    tags = ["manual"],
    deps = [
        "//kernel",
        "//tools/dev/third_party:fmt",
    ],
)

cc_binary(
    name = "peers",
    srcs = [
        "load.h",
        "peers.cc",
    ],
    linkopts = [
        "-lsystemc",
        "-lns3-core",
    ],
    tags = ["manual"],
)

cc_binary(
    name = "read_clock",
    srcs = ["read_clock.cc"],
    tags = ["manual"],
)
