load("//tools/dev:units.bzl", "unit_library")

# The guest is an x86-64 machine, and this program is its init.
config_setting(
    name = "with_guests",
    constraint_values = [
        "@platforms//cpu:x86_64",
        "@platforms//os:linux",
    ],
    flag_values = {"//tools/dev:real_kernels": "true"},
)

# The commands on real kernels. Start at real_kernel.h. Where a kind of machine cannot work, a
# no_*.cc file says so instead.
unit_library(
    name = "real",
    srcs = select({
        "//tools/dev:with_real_kernels": ["on_host.cc"],
        "//conditions:default": ["no_host.cc"],
    }) + select({
        ":with_guests": ["on_guest.cc"],
        "//conditions:default": ["no_guest.cc"],
    }),
    exclude = [
        "no_*.cc",
        "on_*.cc",
    ],
    deps = [
        "//tools/analysis/detect",
        "//tools/analysis/fuzz",
        "//tools/checker/update",
        "//tools/commands",
        "//tools/dev/third_party:fmt",
        "//tools/language",
        "//tools/machines/model",
        "//tools/views",
    ] + select({
        "//tools/dev:with_real_kernels": ["//tools/machines/host"],
        "//conditions:default": [],
    }) + select({
        ":with_guests": ["//tools/machines/guest"],
        "//conditions:default": [],
    }),
)
