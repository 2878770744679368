# shellcheck shell=bash
# What a build needs, how to tell whether it is there, and how to install it. For setup.sh.
# The README gives the same commands, and tools/dev/try-builds holds it to them.

LIBRARIES=(boost fmt expected libedit libseccomp)
# shellcheck disable=SC2034  # For setup.sh.
BUILD_DEPENDENCIES=(bazel compiler "${LIBRARIES[@]}")

# Prints where packages come from here: a system that packages_for knows, or "other".
detect_system() {
  if [[ -n ${CONDA_PREFIX:-} && -x $CONDA_PREFIX/bin/bazel ]]; then
    echo conda
  elif [[ $(uname -s) == Darwin ]]; then
    echo macos
  else
    # shellcheck source=/dev/null
    case " $(. /etc/os-release 2>/dev/null && echo "${ID:-}-${VERSION_ID:-} ${ID:-} ${ID_LIKE:-}") " in
      *' debian-12 '*) echo debian-12 ;;
      *' debian '* | *' ubuntu '*) echo debian ;;
      *' fedora '*) echo fedora ;;
      *' arch '*) echo arch ;;
      *) echo other ;;
    esac
  fi
}
SYSTEM=${TIMERSIM_SYSTEM:-$(detect_system)}

# Prints the packages that provide the named dependencies on this system.
packages_for() {
  local name
  for name; do
    case $SYSTEM:$name in
      debian-12:bazel) echo bazel-bootstrap bazel-rules-java ;;
      debian:bazel | fedora:bazel) echo npm ;;
      arch:bazel | macos:bazel) echo bazelisk ;;
      conda:bazel) echo bazel=7 ;;

      debian*:compiler) echo g++ ;;
      fedora:compiler) echo gcc-c++ ;;
      arch:compiler) echo gcc ;;
      conda:compiler) echo gxx ;;

      debian-12:boost) echo libboost1.81-dev libboost-program-options1.81-dev ;;
      debian:boost) echo libboost-dev libboost-program-options-dev ;;
      fedora:boost) echo boost-devel ;;
      conda:boost) echo libboost-devel ;;

      debian*:fmt) echo libfmt-dev ;;
      debian*:expected) echo libexpected-dev ;;
      arch:expected | macos:expected) echo tl-expected ;;
      conda:expected) echo cpp-expected ;;

      debian*:googletest) echo libgtest-dev libgmock-dev ;;
      fedora:googletest) echo gtest-devel gmock-devel glibc-static ;;
      arch:googletest) echo gtest ;;
      conda:googletest) echo gtest gmock ;;

      debian*:python | fedora:python) echo python3 ;;

      macos:compiler | macos:libedit | macos:libseccomp | macos:python) ;; # Apple's, or not needed.
      *:make) echo make ;;
      debian*:*) echo "$name-dev" ;;
      fedora:*) echo "$name-devel" ;;
      *) echo "$name" ;;
    esac
  done
}

# Prints the commands that install the named dependencies.
install_commands() {
  local packages
  packages=$(packages_for "$@" | xargs)
  case $SYSTEM:" $* " in
    macos:*' compiler '*) echo xcode-select --install ;;
  esac
  [[ -z $packages ]] || case $SYSTEM in
    debian) echo "sudo apt install $packages" ;;
    fedora) echo "sudo dnf install $packages" ;;
    arch) echo "sudo pacman -S --needed $packages" ;;
    macos) echo "brew install $packages" ;;
    conda) echo "micromamba install -c conda-forge $packages" ;;
  esac
  case $SYSTEM:" $* " in
    debian:*' bazel '* | fedora:*' bazel '*) echo sudo npm install -g @bazel/bazelisk ;;
  esac
}

bazel_program() {
  if [[ $SYSTEM == debian-12 ]]; then
    echo /usr/bin/bazel
  else
    command -v bazel || command -v bazelisk
  fi
}

# Prints the folder of a package manager whose libraries the compiler may not find by itself.
library_prefix() {
  case $SYSTEM in
    conda) echo "${CONDA_PREFIX:-}" ;;
    macos) brew --prefix 2>/dev/null || true ;;
  esac
}

# has HEADER [LINKER OPTION...]: the compiler that Bazel will choose finds the header, and links a
# program with the options. The header is not read, which keeps this quick.
has() {
  local prefix output status=0
  prefix=$(library_prefix)
  output=$(mktemp)
  "${CC:-gcc}" -std=c++20 ${prefix:+"-isystem$prefix/include" "-L$prefix/lib"} -o "$output" \
    -x c++ - "${@:2}" &>/dev/null <<PROGRAM || status=1
#if __has_include(<$1>)
int main() {}
#endif
PROGRAM
  rm -f "$output"
  return "$status"
}

# Prints what to call a dependency that is missing, and nothing if it is there.
describe_if_missing() {
  case $1 in
    bazel) bazel_program >/dev/null || echo Bazel ;;
    compiler) has concepts || echo "a C++20 compiler (tried ${CC:-gcc}; CC names another)" ;;
    boost)
      has boost/unordered/unordered_flat_map.hpp -lboost_program_options ||
        echo "Boost 1.81 or later, with Program_options"
      ;;
    fmt) has fmt/format-inl.h || echo "{fmt}" ;;
    expected) has tl/expected.hpp || echo tl::expected ;;
    libedit) has histedit.h -ledit || echo libedit ;;
    libseccomp) [[ $(uname -sm) != 'Linux x86_64' ]] || has seccomp.h -lseccomp || echo libseccomp ;;
    googletest) has gmock/gmock.h -lgmock -lgtest || echo "GoogleTest and GoogleMock" ;;
    make) command -v make >/dev/null || echo make ;;
    python) command -v python3 >/dev/null || echo "Python 3" ;;
  esac
}

# Says which of the named dependencies are missing and how to install them. Fails if any is.
check_dependencies() {
  local name description missing=()
  for name; do
    description=$(describe_if_missing "$name")
    [[ -n $description ]] || continue
    say "missing: $description"
    missing+=("$name")
    if [[ $name == compiler ]]; then
      say "without a compiler, the libraries cannot be checked"
      missing+=("${LIBRARIES[@]}")
      break
    fi
  done
  ((${#missing[@]})) || return 0
  if [[ $SYSTEM == other ]]; then
    say "README.md lists the packages for several systems, and for conda-forge"
  else
    say "to install:"
    install_commands "${missing[@]}" | sed 's/^/    /' >&2
  fi
  return 1
}

# Prints the lines of .bazelrc.system.
system_options() {
  local prefix static=false libraries=(-lstdc++ -lboost_program_options -ledit -ltinfo -lbsd -lmd)
  [[ $(uname -m) != x86_64 ]] || libraries+=(-lseccomp)
  if has cstddef -static "${libraries[@]}"; then static=true; fi
  echo "build --//tools/dev:static=$static"
  prefix=$(library_prefix)
  [[ -z $prefix ]] || printf 'build "%s"\n' --{repo,action}_env=CPLUS_INCLUDE_PATH="$prefix/include" \
    "--linkopt=-L$prefix/lib" "--linkopt=-Wl,-rpath,$prefix/lib"
}
