"""A C++ toolchain of two scripts, `c++` and `ar`, which hold all that is special to a platform."""

load("@bazel_tools//tools/cpp:cc_toolchain_config_lib.bzl", "tool_path")

_UNUSED_TOOLS = ["cpp", "gcov", "ld", "nm", "objdump", "strip"]

def _toolchain_config_impl(ctx):
    tools = dict({name: "/bin/false" for name in _UNUSED_TOOLS}, ar = "ar", gcc = "c++")
    return cc_common.create_cc_toolchain_config_info(
        ctx = ctx,
        toolchain_identifier = "cross",
        host_system_name = "local",
        target_system_name = "cross",
        target_cpu = "cross",
        target_libc = "unknown",
        compiler = "unknown",
        abi_version = "unknown",
        abi_libc_version = "unknown",
        cxx_builtin_include_directories = ["/"],
        tool_paths = [tool_path(name = name, path = path) for name, path in tools.items()],
    )

toolchain_config = rule(implementation = _toolchain_config_impl, provides = [CcToolchainConfigInfo])
