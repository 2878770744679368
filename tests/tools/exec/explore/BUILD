load("//tests/release:script_test.bzl", "script_test")

# It compiles the programs itself, as a user would.
script_test(
    name = "explore_test",
    size = "medium",
    data = glob(["races/*.c"]) + [
        "//:timersim",
        "//docs",
    ],
    script = "explore_test.py",
    target_compatible_with = [
        "@platforms//cpu:x86_64",
        "@platforms//os:linux",
    ],
)
