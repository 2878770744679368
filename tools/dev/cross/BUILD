load(":toolchain.bzl", "toolchain_config")

package(default_visibility = ["//visibility:public"])

[platform(
    name = name,
    constraint_values = [
        "@platforms//cpu:aarch64",
        "@platforms//os:" + os,
    ],
) for name, os in [
    ("linux-arm64", "linux"),
    ("macos-arm64", "osx"),
]]

cc_toolchain_suite(
    name = "suite",
    toolchains = {"cross": ":toolchain"},
)

cc_toolchain(
    name = "toolchain",
    all_files = ":tools",
    ar_files = ":tools",
    compiler_files = ":tools",
    dwp_files = ":tools",
    linker_files = ":tools",
    objcopy_files = ":tools",
    strip_files = ":tools",
    supports_param_files = False,
    toolchain_config = ":config",
)

toolchain_config(name = "config")

filegroup(
    name = "tools",
    srcs = [
        "ar",
        "c++",
    ],
)

toolchain(
    name = "registration",
    toolchain = ":toolchain",
    toolchain_type = "@bazel_tools//tools/cpp:toolchain_type",
)
