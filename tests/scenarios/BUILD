load("//tools:scenario_test.bzl", "timersim_test")

# These pin what the model makes of an instant or a race that no real kernel can repeat (see
# docs/model.md). The library, in contrast, holds on real kernels too.
filegroup(
    name = "files",
    srcs = glob(["*.tsim"]),
)

timersim_test(
    name = "scenarios_test",
    src = ":files",
)
