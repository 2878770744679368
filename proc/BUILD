load("//tools/dev:units.bzl", "cc_library")

# Processes, threads, signals and CPU accounts. Knows nothing of timers.
cc_library(
    name = "proc",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    deps = ["//sim"],
)
