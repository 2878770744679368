# The model of the kernel. Knows nothing of scenarios or output. Start at kernel.h.

PUBLIC_HEADERS = [
    "kernel.h",
    "profile.h",
    "rules.h",
    "snapshot.h",
    "types.h",
    "upcall.h",
]

# A signal passes through most of these files. As one unit, the compiler can inline across them.
CORE = glob(["*.cc"])

genrule(
    name = "core",
    outs = ["core_unit.cc"],
    cmd = "printf '#include \"kernel/%%s\"\\n' %s >$@" % " ".join(CORE),
)

cc_library(
    name = "kernel",
    srcs = [":core"] + glob(
        [
            "calls/*.cc",
            "**/*.h",
        ],
        exclude = PUBLIC_HEADERS,
    ),
    hdrs = PUBLIC_HEADERS,
    copts = [
        "-Wno-subobject-linkage",
        "-fno-stack-protector",
        "-fno-tree-vectorize",  # It joins small stores into loads that then have to wait for them.
        "-fomit-frame-pointer",
    ],
    textual_hdrs = CORE,
    visibility = ["//visibility:public"],
    deps = [
        "//proc",
        "//sim",
    ],
)
