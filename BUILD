cc_binary(
    name = "timersim",
    srcs = ["//tools/cli:main.cc"],
    visibility = ["//visibility:public"],
    deps = ["//tools/cli"],
)

exports_files(["README.md"])
