"""Stands in for rules_cc under Bazel 8 and later, which cannot compile C++ without the real one.

These rules build nothing. They let Bazel check the loads, globs, selects and visibility.
"""

_LABELS = ["data", "deps", "hdrs", "srcs", "textual_hdrs"]
_ATTRIBUTES = dict(
    {name: attr.label_list(allow_files = True) for name in _LABELS},
    alwayslink = attr.bool(),
    **{name: attr.string_list() for name in ["copts", "defines", "linkopts", "local_defines"]}
)

def _library_impl(_ctx):
    return []

def _program_impl(ctx):
    program = ctx.actions.declare_file(ctx.label.name)
    ctx.actions.run_shell(outputs = [program], command = "echo 'a stand-in builds nothing'; false")
    return [DefaultInfo(executable = program)]

cc_library = rule(implementation = _library_impl, attrs = _ATTRIBUTES)
cc_binary = rule(implementation = _program_impl, attrs = _ATTRIBUTES, executable = True)
cc_test = rule(implementation = _program_impl, attrs = _ATTRIBUTES, test = True)
