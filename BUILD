load("//tools/dev:units.bzl", "cc_binary")

# Static, so that it can be copied to another machine, or be a guest's init.
cc_binary(
    name = "timersim",
    srcs = ["//tools/cli:main.cc"],
    linkopts = select({
        ":sanitized": [],
        "//conditions:default": ["-static"],
    }),
    visibility = ["//visibility:public"],
    deps = [
        "//tools/cli",
    ],
)

# What timersim_test runs. A workspace that has the program already can point this at it.
label_flag(
    name = "program",
    build_setting_default = ":timersim",
    visibility = ["//visibility:public"],
)

config_setting(
    name = "sanitized",
    define_values = {"sanitized": "true"},
    visibility = ["//tests:__subpackages__"],
)

exports_files(["README.md"])
