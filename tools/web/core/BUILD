load("//tools/dev:units.bzl", "cc_library", "unit_library")

# The commands, as the playground's page calls them.
unit_library(
    name = "core",
    exclude = ["wasm_entry.cc"],
    deps = [
        "//kernel",
        "//tools/classroom/lessons",
        "//tools/classroom/quiz",
        "//tools/classroom/repl",
        "//tools/commands",
        "//tools/dev/third_party:boost_json",
        "//tools/language",
        "//tools/views",
    ],
)

# tools/playground gives the sources of this, and of all that it uses, to Emscripten.
cc_library(
    name = "wasm_entry",
    srcs = ["wasm_entry.cc"],
    deps = [":core"],
)
