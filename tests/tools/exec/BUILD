load("//tools/dev:units.bzl", "cc_test")

config_setting(
    name = "strict",
    values = {"copt": "-Werror"},
)

# The programs stand for users' own, so no sanitizer or other flag of the build's goes into them.
[genrule(
    name = "compile_" + name,
    testonly = True,
    srcs = glob(["programs/*"]),
    outs = [name],
    cmd = "cc -O2 -Wall -Wextra -D_GNU_SOURCE -I. -pthread %s -o $@ tests/tools/exec/programs/*.c" % linking + select({
        ":strict": " -Werror",
        "//conditions:default": "",
    }),
    executable = True,
) for name, linking in [
    ("suite", ""),
    ("static_suite", "-static"),
]]

cc_test(
    name = "exec_test",
    size = "medium",
    srcs = glob(["*.cc"]) + ["programs/privileges.h"],
    data = [
        "timers.py",
        ":static_suite",
        ":suite",
        "//:timersim",
        "//docs",
    ],
    # Its programs must become nobody before they try to set a clock. A sandbox has only one user.
    tags = ["no-sandbox"],
    target_compatible_with = [
        "@platforms//cpu:x86_64",
        "@platforms//os:linux",
    ],
    deps = [
        "//tools/dev/third_party:gtest",
        "//tools/exec",
    ],
)
