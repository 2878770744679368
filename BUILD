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
        "//tools/guest",
        "//tools/host",
    ],
)

config_setting(
    name = "sanitized",
    define_values = {"sanitized": "true"},
    visibility = ["//tests:__subpackages__"],
)

exports_files(["README.md"])
