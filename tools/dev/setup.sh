# shellcheck shell=bash
# What the scripts share: getting their dependencies and calling Bazel. Source it.
# Everything here writes to standard error, which leaves standard output to the caller.
# It must work in macOS's bash 3.2, where `set -u` refuses to expand an empty array.

ROOT=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/../.." && pwd)
# shellcheck source=tools/dev/dependencies.sh
source "$ROOT/tools/dev/dependencies.sh"

# shellcheck disable=SC2034  # For the scripts that source this.
BENCHMARK_PACKAGES=(libbenchmark-dev libns3-dev libsystemc-dev)

say() { echo "timersim: $*" >&2; }

fail() {
  say "$@"
  exit 2
}

is_debian_12() { [[ $SYSTEM == debian-12 ]]; }

is_installed() { [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed ]]; }

# Runs apt-get as root.
apt_get() {
  local command=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
  if ((EUID != 0)); then command=(sudo "${command[@]}"); fi
  "${command[@]}" "$@" </dev/null >&2
}

can_be_root() { ((EUID == 0)) || command -v sudo >/dev/null; }

# Installs those of the named Debian packages that are missing. Elsewhere it can only list them.
need_packages() {
  if ! is_debian_12; then
    say "this needs your system's equivalents of Debian's $*"
    return
  fi
  local package missing=()
  for package; do is_installed "$package" || missing+=("$package"); done
  ((${#missing[@]})) || return 0
  can_be_root || fail "sudo is missing, so run this as root: apt-get install ${missing[*]}"
  say "installing ${missing[*]}"
  if ! { apt_get update && apt_get install --no-install-recommends "${missing[@]}"; }; then
    fail "could not install ${missing[*]}"
  fi
}

# need_dependencies NAME...: installs them on Debian 12, and elsewhere stops if one is missing.
need_dependencies() {
  if is_debian_12; then
    # shellcheck disable=SC2046  # One word for each package.
    need_packages $(packages_for "$@")
  else
    check_dependencies "$@" || exit 2
  fi
}

# conda_environment NAME PACKAGE...: prints the folder of an environment that has the packages.
conda_environment() {
  local prefix
  mkdir -p "$ROOT/.cache/conda"
  prefix=$(readlink -f "$ROOT/.cache/conda")/$1
  if [[ $(cat "$prefix/.packages" 2>/dev/null) != "${*:2}" ]]; then
    command -v micromamba >/dev/null || fail "this needs micromamba, to install ${*:2}"
    say "installing ${*:2} in $prefix"
    rm -rf "$prefix"
    micromamba create --quiet --yes --prefix "$prefix" --channel conda-forge "${@:2}" </dev/null >&2 ||
      fail "could not install ${*:2}"
    echo "${*:2}" >"$prefix/.packages"
  fi
  echo "$prefix"
}

# Debian 12's own Emscripten is too old for C++20's ranges.
has_emscripten() { [[ $(em++ -dumpversion 2>/dev/null | cut -d . -f 1) -ge 4 ]]; }
can_build_playground() { has_emscripten || command -v micromamba >/dev/null; }

# playground_in FOLDER: builds the playground there, or copies the one in TIMERSIM_PLAYGROUND.
playground_in() {
  if [[ -n ${TIMERSIM_PLAYGROUND:-} ]]; then
    mkdir -p "$1" && cp "$TIMERSIM_PLAYGROUND"/{index.html,notices.txt} "$1"
  else
    "$ROOT/tools/playground" "$1" >/dev/null
  fi
}

# Installs the web libraries and tools, at their locked versions, in tools/web/node_modules.
need_node_modules() {
  local web=$ROOT/tools/web
  [[ ! $web/node_modules/.package-lock.json -nt $web/package-lock.json ]] || return 0
  command -v npm >/dev/null || need_packages npm
  npm ci --silent --no-audit --no-fund --prefix "$web" >&2 || fail "npm could not install the web libraries"
}

# Debian's Bazel wants three repositories from the network. Point it at local ones.
offline_options() {
  printf 'common "--override_repository=%s"\n' \
    "rules_cc=$ROOT/tools/dev/offline/rules_cc" \
    "remote_coverage_tools=$ROOT/tools/dev/offline/remote_coverage_tools" \
    "rules_java=/usr/share/bazel/rules/java"
}

# Writes the options for this system to the file that .bazelrc imports, and removes the other file.
configure_bazel() {
  local file=$ROOT/.bazelrc.system other=$ROOT/.bazelrc.offline wanted
  if is_debian_12; then
    file=$ROOT/.bazelrc.offline other=$ROOT/.bazelrc.system wanted=$(offline_options)
  else
    wanted=$(system_options)
  fi
  rm -f "$other"
  [[ $(cat "$file" 2>/dev/null) == "$wanted" ]] || echo "$wanted" >"$file"
}

# Runs a Bazel command in the workspace, from any folder. TIMERSIM_CONFIG names a --config to add.
run_bazel() {
  local command=("$(bazel_program)")
  while [[ $1 == -* ]]; do command+=("$1") && shift; done
  command+=("$1" ${TIMERSIM_CONFIG:+"--config=$TIMERSIM_CONFIG"})
  (cd "$ROOT" && "${command[@]}" "${@:2}" </dev/null)
}

need_dependencies "${BUILD_DEPENDENCIES[@]}"
configure_bazel
