load(":switch.bzl", "IS_DEBIANS_BAZEL", "switch")

# The build macros, and the conditions under which the program has its optional parts.
package(default_visibility = ["//:__subpackages__"])

# `timersim exec`, which needs ptrace, libseccomp and the registers of x86-64.
config_setting(
    name = "with_exec",
    constraint_values = [
        "@platforms//cpu:x86_64",
        "@platforms//os:linux",
    ],
    flag_values = {":exec": "true"},
)

# `--on host` and `--on qemu`.
config_setting(
    name = "with_real_kernels",
    constraint_values = ["@platforms//os:linux"],
    flag_values = {":real_kernels": "true"},
)

# Line editing, history and completion in `timersim repl`.
config_setting(
    name = "with_libedit",
    flag_values = {":libedit": "true"},
)

# Each part is built wherever it can work, unless it is switched off: `--//tools/dev:exec=false`.
[switch(
    name = part,
    build_setting_default = True,
    visibility = ["//visibility:public"],
) for part in [
    "exec",
    "libedit",
    "real_kernels",
]]

# A static program can be copied to another machine, or be a guest's init.
config_setting(
    name = "linked_statically",
    constraint_values = ["@platforms//os:linux"],
    flag_values = {":static": "true"},
)

# Debian has every library as an archive. Elsewhere tools/run turns this on if it finds them all.
switch(
    name = "static",
    build_setting_default = IS_DEBIANS_BAZEL,
    visibility = ["//visibility:public"],
)
