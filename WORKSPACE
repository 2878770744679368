# For Debian's Bazel 4, which does not read MODULE.bazel. There is nothing to fetch.
workspace(name = "timersim")
