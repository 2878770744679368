"""A Bazel test for a scenario file, in this workspace or in one that depends on it."""

def _program_test_impl(ctx):
    link = ctx.actions.declare_file(ctx.label.name)
    ctx.actions.symlink(output = link, target_file = ctx.file._program, is_executable = True)
    runfiles = ctx.runfiles(files = ctx.files.data + [ctx.file._program])
    for target in ctx.attr.data + [ctx.attr._program]:
        runfiles = runfiles.merge(target[DefaultInfo].default_runfiles)
    env = {name: ctx.expand_location(value, ctx.attr.data) for name, value in ctx.attr.env.items()}
    return [DefaultInfo(executable = link, runfiles = runfiles), testing.TestEnvironment(env)]

# Runs timersim with the test's `args`. sh_test would do, but from Bazel 9 on it comes from
# rules_shell, which every WORKSPACE that uses timersim would then have to define.
_program_test = rule(
    implementation = _program_test_impl,
    attrs = {
        "data": attr.label_list(allow_files = True),
        "env": attr.string_dict(),
        "_program": attr.label(default = Label("//:program"), allow_single_file = True),
    },
    test = True,
)

def timersim_test(name, src, args = [], data = [], size = "small", deps = [], **attributes):
    """Checks a .tsim file on every profile that it names.

    Args:
      name: the test's name.
      src: the scenario file, or a filegroup of them.
      args: options for `timersim run`, such as ["--profile", "posix"].
      data: the files that those options name.
      size: as for any test.
      deps: the same as `data`.
      **attributes: `env`, and the attributes that all tests have, such as `tags` and `timeout`.
    """
    _program_test(
        name = name,
        size = size,
        args = ["run"] + args + ["$(locations %s)" % src],
        data = [src] + data + deps,
        **attributes
    )
