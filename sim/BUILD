load("//tools/dev:units.bzl", "cc_library")

# Time, the event queue and the trace record. Knows nothing of processes.
cc_library(
    name = "sim",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
)
