"""Gives a test the source files of some libraries, without compiling them."""

_SourcesInfo = provider("The C++ of a library and of all that it uses.", fields = ["files"])

def _collect(_target, ctx):
    own = [
        file
        for attribute in ["hdrs", "srcs", "textual_hdrs"]
        for file in getattr(ctx.rule.files, attribute, [])
        if file.is_source and "/third_party/" not in file.path
    ]
    used = [dep[_SourcesInfo].files for dep in getattr(ctx.rule.attr, "deps", [])]
    return [_SourcesInfo(files = depset(own, transitive = used))]

_sources = aspect(implementation = _collect, attr_aspects = ["deps"])

def _source_list(ctx):
    files = depset(transitive = [library[_SourcesInfo].files for library in ctx.attr.libraries])
    listing = ctx.actions.declare_file(ctx.label.name + ".txt")
    ctx.actions.write(listing, "".join([file.short_path + "\n" for file in files.to_list()]))
    runfiles = ctx.runfiles([listing], transitive_files = files)
    return [DefaultInfo(files = depset([listing]), runfiles = runfiles)]

source_list = rule(
    doc = "NAME.txt, with the path of each source on a line, and those sources as its runfiles.",
    implementation = _source_list,
    attrs = {"libraries": attr.label_list(aspects = [_sources])},
)
