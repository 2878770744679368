"""A Bazel test for a scenario file, in this workspace or in one that depends on it."""

def timersim_test(name, src, args = [], data = [], size = "small", **attributes):
    """Checks one .tsim file on every profile that it names.

    Args:
      name: the test's name.
      src: the scenario file.
      args: options for `timersim run`, such as ["--profile", "posix"].
      data: the files that those options name.
      size: as for any test.
      **attributes: passed on to the test rule.
    """
    native.sh_test(
        name = name,
        size = size,
        srcs = [Label("//:program")],
        args = ["run"] + args + ["$(location %s)" % src],
        data = [src] + data,
        **attributes
    )
