load("//tools/dev:units.bzl", "SIGNAL_PATH_COPTS", "unit_library")

# The model of the kernel. Knows nothing of scenarios or output. Start at kernel.h.
unit_library(
    name = "kernel",
    hdrs = [
        "choices.h",
        "errors.h",
        "kernel.h",
        "profile.h",
        "rules.h",
        "snapshot.h",
        "types.h",
        "upcall.h",
    ],
    copts = SIGNAL_PATH_COPTS,
    hot = [
        "kernel.cc",
        "signals/dequeue.cc",
        "signals/return_to_user.cc",
        "signals/send.cc",
        "tasks/scheduler.cc",
        "time/timeline.cc",
        "timers/posix_timer.cc",
        "timers/timer.cc",
        "tracepoints.cc",
    ],
    visibility = ["//visibility:public"],
    deps = [
        "//proc",
        "//sim",
    ],
)
