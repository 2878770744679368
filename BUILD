load("//tools/dev:units.bzl", "cc_binary")

cc_binary(
    name = "timersim",
    srcs = ["//tools/cli:main.cc"],
    linkopts = select({
        "//tools/dev:linked_statically": ["-static"],
        "//conditions:default": [],
    }),
    visibility = ["//visibility:public"],
    deps = ["//tools/cli"],
)

# What timersim_test runs. A workspace that has the program already can point this at it.
label_flag(
    name = "program",
    build_setting_default = ":timersim",
    visibility = ["//visibility:public"],
)

exports_files(["README.md"])
