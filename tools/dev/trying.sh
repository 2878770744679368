# shellcheck shell=bash
# What the try-* scripts share: a temporary folder, $work, and checks that stop at the first failure.
# Source it after setup.sh.

need_packages git
work=$(mktemp -d)

clean_up() {
  chmod -R u+w "$work"
  rm -rf "$work"
}
trap clean_up EXIT

# must WHAT COMMAND...: the command succeeds.
must() {
  if ! "${@:2}" >"$work/log" 2>&1; then
    tail -n 200 "$work/log" >&2
    say "it is not so that $1"
    exit 1
  fi
  echo "ok: $1"
}

# prints PATTERN COMMAND...: the command succeeds, and a line of its output matches.
prints() { recorded "${@:2}" && grep -qE -- "$1" "$work/output"; }
fails_with() { ! recorded "${@:2}" && grep -qE -- "$1" "$work/output"; }
prints_nothing() { recorded "$@" && [[ ! -s $work/output ]]; }
recorded() { "$@" 2>&1 | tee "$work/output"; }

# shellcheck disable=SC2034  # For the scripts that source this.
ALL_PASS='^[1-9][0-9]* passed, 0 failed, 0 skipped$'

# Makes $work/timersim a git repository of the files as they are now, committed or not.
publish() {
  local copy=$work/timersim
  [[ ! -d $copy ]] || return 0
  mkdir "$copy"
  git -C "$ROOT" ls-files -z --cached --others --exclude-standard |
    tar -C "$ROOT" --null --ignore-failed-read -T - -c | tar -C "$copy" -x
  git -C "$copy" init -q -b main
  git -C "$copy" add -A
  git -C "$copy" -c user.name=timersim -c user.email= -c commit.gpgsign=false commit -qm Snapshot
}
