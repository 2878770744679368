load("//tools/dev:units.bzl", "cc_test")
load(":script_test.bzl", "script_test")

# Holds the program and the library to what each release promised. A release is a folder.
RELEASES = [file.partition("/")[0] for file in glob(["*/commands.txt"])]

[
    script_test(
        name = "program_" + release,
        size = "medium",
        args = [
            "check",
            "$(rootpath //:timersim)",
            package_name() + "/" + release,
        ],
        data = [
            release + "/commands.txt",
            release + "/recorded.tar.gz",
            "//:timersim",
        ],
        script = "promises.py",
        tags = ["long"],
    )
    for release in RELEASES
]

[
    cc_test(
        name = "library_" + release,
        size = "small",
        srcs = [release + "/library_test.cc"],
        deps = [
            "//kernel",
            "//tools/dev/third_party:gtest",
        ],
    )
    for release in RELEASES
]
