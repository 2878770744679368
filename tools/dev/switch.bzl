"""A flag that is true or false, as in `--//tools/dev:libedit=false`."""

def _switch(_ctx):
    return []

switch = rule(implementation = _switch, build_setting = config.bool(flag = True))

# Debian's is Bazel 4, and Bazel 5 added this function. A BUILD file has no other way to tell.
IS_DEBIANS_BAZEL = not hasattr(native, "subpackages")
