# Time, the event queue and the trace record. Knows nothing of processes.
cc_library(
    name = "sim",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//kernel:__pkg__",
        "//proc:__pkg__",
        "//tests:__subpackages__",
        "//tools:__subpackages__",
    ],
)
