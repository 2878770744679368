# The programs stand for users' own, so they are built without sanitizers.
[cc_binary(
    name = name,
    testonly = True,
    srcs = glob(["programs/*"]),
    copts = [
        "-D_GNU_SOURCE",
        "-fno-sanitize=all",
    ],
    linkopts = [
        "-fno-sanitize=all",
        "-pthread",
    ] + linking,
) for name, linking in [
    ("suite", []),
    (
        "static_suite",
        ["-static"],
    ),
]]

cc_test(
    name = "exec_test",
    size = "medium",
    srcs = glob([
        "*.cc",
        "*.h",
    ]) + ["programs/privileges.h"],
    data = [
        "timers.py",
        ":static_suite",
        ":suite",
        "//:timersim",
        "//docs",
    ],
    deps = [
        "//tools/exec",
        "//tools/third_party:gtest",
    ],
)
