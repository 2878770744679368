# shellcheck shell=bash
# Lets conda-forge's Bazel 7 and later run with no registry. For tools/dev/try-builds.

# offline_modules PREFIX FOLDER: fills the folder with local modules for the Bazel in the prefix,
# and prints the lines of a bazelrc that uses them. Most are empty: Bazel names them, and timersim
# uses nothing from them.
offline_modules() {
  local offline=$ROOT/tools/dev/offline install name
  install=$(echo "$1"/share/bazel/install/*/embedded_tools/..)
  mkdir -p "$2/registry" "$2/rules_shell/shell"
  cp -r "$install/platforms" "$offline/rules_cc" "$2"
  echo "common --registry=file://$2/registry --lockfile_mode=off --repository_disable_download"
  if [[ $(<"$install/build-label.txt") == 7.* ]]; then
    # The C++ rules and the toolchain are still Bazel's own.
    local coverage=bazel_tools~remote_coverage_tools_extension~remote_coverage_tools
    echo "common --noenable_workspace --override_repository=$coverage=$offline/remote_coverage_tools"
  else
    cp "$offline/cc_stand_ins.bzl" "$2/rules_cc/cc/defs.bzl"
    touch "$2/rules_shell/shell/BUILD"
    echo 'def sh_binary(**attributes): native.filegroup(**attributes)' >"$2/rules_shell/shell/sh_binary.bzl"
    echo "common --incompatible_autoload_externally="
  fi
  while read -r name; do
    mkdir -p "$2/$name"
    touch "$2/$name/BUILD"
    echo "module(name = '$name')" >"$2/$name/MODULE.bazel"
    echo "common --override_module=$name=$2/$name"
  done < <(sed -n '/repo_name = None/d; s/^bazel_dep(name = "\([^"]*\)".*/\1/p' "$install/embedded_tools/MODULE.bazel")
  echo "use_repo(use_extension('//host:extension.bzl', 'host_platform'), 'host_platform')" \
    >>"$2/platforms/MODULE.bazel"
}
