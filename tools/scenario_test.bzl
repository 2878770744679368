"""A Bazel test for a scenario file."""

def timersim_test(name, src, **attributes):
    """Checks one .tsim file on every profile that it names.

    Args:
      name: the test's name.
      src: the scenario file.
      **attributes: passed on to the test rule.
    """
    native.sh_test(
        name = name,
        size = "small",
        srcs = [Label("//:timersim")],
        args = ["run", "$(location %s)" % src],
        data = [src],
        **attributes
    )
