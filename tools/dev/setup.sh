# shellcheck shell=bash
# What the scripts in this folder share: installing packages and calling Bazel. Source it.
# Everything here writes to standard error, which leaves standard output to the caller.

ROOT=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/../.." && pwd)

BUILD_PACKAGES=(
  g++ bazel-bootstrap bazel-rules-java libboost1.81-dev libboost-json1.81-dev
  libboost-program-options1.81-dev libedit-dev libexpected-dev libfmt-dev libseccomp-dev
)
# shellcheck disable=SC2034  # For the scripts that source this.
BENCHMARK_PACKAGES=(libbenchmark-dev libns3-dev libsystemc-dev)

say() { echo "timersim: $*" >&2; }

is_debian_12() {
  grep -qsx 'ID=debian' /etc/os-release && grep -qsx 'VERSION_ID="12"' /etc/os-release
}

is_installed() { [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed ]]; }

# Installs those of the named Debian packages that are missing. Elsewhere it can only list them.
need_packages() {
  if ! is_debian_12; then
    NEEDED_ELSEWHERE+=("$@")
    return
  fi
  local package missing=() as_root=()
  for package; do is_installed "$package" || missing+=("$package"); done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      say "sudo is missing, so run this as root: apt-get install ${missing[*]}"
      exit 2
    fi
    as_root=(sudo)
  fi
  say "installing ${missing[*]}"
  local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
  if ! { "${apt[@]}" update && "${apt[@]}" install --no-install-recommends "${missing[@]}"; } \
    </dev/null >&2; then
    say "could not install ${missing[*]}"
    exit 2
  fi
}
NEEDED_ELSEWHERE=()

# Debian's Bazel wants three repositories from the network. Point it at local ones.
write_offline_configuration() {
  local wanted file=$ROOT/.bazelrc.offline
  wanted=$(printf 'common "--override_repository=%s"\n' \
    "rules_cc=$ROOT/tools/dev/offline/rules_cc" \
    "remote_coverage_tools=$ROOT/tools/dev/offline/remote_coverage_tools" \
    "rules_java=/usr/share/bazel/rules/java")
  [[ $(cat "$file" 2>/dev/null) == "$wanted" ]] || echo "$wanted" >"$file"
}

# Runs a Bazel command in the workspace, from any folder.
run_bazel() {
  local bazel=bazel status=0
  if is_debian_12; then
    bazel=/usr/bin/bazel
    write_offline_configuration
  fi
  (cd "$ROOT" && "$bazel" "$@" </dev/null) || status=$?
  if ((status != 0 && ${#NEEDED_ELSEWHERE[@]})); then
    say "packages are installed for you only on Debian 12. Here you need Bazel, a C++20 compiler"
    say "and your system's equivalents of: ${NEEDED_ELSEWHERE[*]}"
  fi
  return "$status"
}

need_packages "${BUILD_PACKAGES[@]}"
