"""The C++ rules, for every BUILD file to load.

unit_library and unit_test compile a package's sources as one unit. Most of the time that a file
takes goes on its headers, so this makes a build several times as quick. It also lets the compiler
inline across files. The price is that names in a unit's anonymous namespaces must differ.
"""

load("@rules_cc//cc:defs.bzl", _cc_binary = "cc_binary", _cc_library = "cc_library", _cc_test = "cc_test")
load(":layers.bzl", "layer_visibility")

def cc_library(name, visibility = None, **attributes):
    """A library that only its own layer and later ones may use, unless `visibility` is given."""
    _cc_library(name = name, visibility = visibility or layer_visibility(), **attributes)

cc_binary = _cc_binary

# A test's own code takes far longer to optimise than to run.
_TEST_COPTS = [
    "-O0",
    "-U_FORTIFY_SOURCE",
]

def cc_test(name, **attributes):
    """A test, whose own sources are not optimised."""
    _cc_test(name = name, copts = _TEST_COPTS, **attributes)

# GCC takes an included source for a header, whose types should not be in anonymous namespaces.
_UNIT_PREAMBLE = [
    "#ifndef __clang__",
    '#pragma GCC diagnostic ignored "-Wsubobject-linkage"',
    "#endif",
]

def _units(name, srcs, apart, hot):
    folders = {}
    for src in srcs:
        folder = src.rpartition("/")[0]
        folders.setdefault("hot" if src in hot else folder if folder in apart else "", []).append(native.package_name() + "/" + src)
    units = []
    for folder, paths in folders.items():
        unit = "_".join([name, folder, "unit"] if folder else [name, "unit"])
        lines = _UNIT_PREAMBLE + ['#include "%s"' % path for path in paths]
        native.genrule(
            name = unit,
            outs = [unit + ".cc"],
            cmd = "printf '%%s\\n' '%s' >$@" % "' '".join(lines),
        )
        units.append(unit)
    return units

# For the code that every simulated signal goes through.
SIGNAL_PATH_COPTS = [
    "-fno-stack-protector",
    "-fno-tree-vectorize",  # It joins small stores into loads that then have to wait for them.
    "-fomit-frame-pointer",
]

def unit_library(name, apart = [], hot = [], exclude = [], hdrs = None, srcs = [], **attributes):
    """A cc_library of all the C++ in this package.

    Args:
      name: the library's name.
      apart: folders that are each a unit of their own, so that they compile in parallel.
      hot: sources that are one unit, so that only they are inlined into one another.
      exclude: sources and private headers to leave out.
      hdrs: the public headers, if not all are.
      srcs: further sources, which are compiled by themselves. This may be a select().
      **attributes: passed on to cc_library.
    """
    sources = native.glob(["**/*.cc"], exclude = exclude, allow_empty = True)
    public = hdrs or native.glob(["**/*.h"], allow_empty = True)
    private = native.glob(["**/*.h"], exclude = public + exclude, allow_empty = True)
    cc_library(
        name = name,
        srcs = _units(name, sources, apart, hot) + private + srcs,
        hdrs = public,
        textual_hdrs = sources,
        **attributes
    )

def unit_test(name, deps, size, data = [], tags = [], **attributes):
    """A GoogleTest program of all the C++ in this package. `attributes` go to its unit_library."""
    unit_library(
        name = name + "_cases",
        testonly = True,
        alwayslink = True,
        copts = _TEST_COPTS,
        deps = deps + ["//tools/dev/third_party:gtest"],
        **attributes
    )
    cc_test(name = name, size = size, data = data, tags = tags, deps = [name + "_cases"])
