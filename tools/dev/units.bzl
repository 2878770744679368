"""Compiles each package's sources as one unit.

Most of the time that a file takes goes on its headers, so this makes a build several times as
quick. It also lets the compiler inline across files. The price is that names in a unit's anonymous
namespaces must differ.
"""

def _units(name, srcs, apart):
    folders = {}
    for src in srcs:
        folder = src.rpartition("/")[0]
        folders.setdefault(folder if folder in apart else "", []).append(native.package_name() + "/" + src)
    units = []
    for folder, paths in folders.items():
        unit = "_".join([name, folder, "unit"] if folder else [name, "unit"])
        native.genrule(
            name = unit,
            outs = [unit + ".cc"],
            cmd = "printf '#include \"%%s\"\\n' %s >$@" % " ".join(paths),
        )
        units.append(unit)
    return units

# GCC takes an included source for a header, whose types should not be in anonymous namespaces.
_COPTS = ["-Wno-subobject-linkage"]

# For the code that every simulated signal goes through.
SIGNAL_PATH_COPTS = [
    "-fno-stack-protector",
    "-fno-tree-vectorize",  # It joins small stores into loads that then have to wait for them.
    "-fomit-frame-pointer",
]

def unit_library(
        name,
        apart = [],
        exclude = [],
        hdrs = None,
        srcs = [],
        copts = [],
        visibility = ["//tests:__subpackages__", "//tools:__subpackages__"],
        **attributes):
    """A cc_library of all the C++ in this package.

    Args:
      name: the library's name.
      apart: folders that are each a unit of their own, so that they compile in parallel.
      exclude: sources to leave out.
      hdrs: the public headers, if not all are.
      srcs: further sources, which are compiled by themselves.
      copts: further options for the compiler.
      visibility: by default the tools and the tests.
      **attributes: passed on to cc_library.
    """
    sources = native.glob(["**/*.cc"], exclude = exclude)
    public = hdrs or native.glob(["**/*.h"])
    native.cc_library(
        name = name,
        srcs = _units(name, sources, apart) + srcs + native.glob(["**/*.h"], exclude = public),
        hdrs = public,
        textual_hdrs = sources,
        copts = _COPTS + copts,
        visibility = visibility,
        **attributes
    )

def unit_test(name, deps, size, data = []):
    """A GoogleTest program of all the C++ in this package."""
    unit_library(
        name = name + "_cases",
        testonly = True,
        alwayslink = True,
        deps = deps + ["//tools/dev/third_party:gtest"],
    )
    native.cc_test(name = name, size = size, data = data, deps = [name + "_cases"])
