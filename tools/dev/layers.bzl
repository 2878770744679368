"""The layers of the source. Each may use only itself and those before it."""

_LAYERS = [
    "sim",
    "proc",
    "kernel",
    "tools/language",
    "tools/checker",
    "tools/machines",
    "tools/analysis",
    "tools/views",
    "tools/classroom",
    "tools/commands",
    "tools/exec",
    "tools/cli",
    "tools/web",
    "tools/dev",
    "tests",
]

def layer_visibility():
    """Says who may use the package that is being loaded.

    Returns:
      Its own layer, the later ones, and the root package, which links the program.
    """
    package = native.package_name()
    for i, layer in enumerate(_LAYERS):
        if (package + "/").startswith(layer + "/"):
            return ["//:__pkg__"] + ["//%s:__subpackages__" % user for user in _LAYERS[i:]]
    fail("//%s is in no layer; see tools/dev/layers.bzl" % package)
