#!/bin/sh
# Written by timersim export. Runs the scenarios that `make` built, prints TAP, and exits 1 if one
# failed. TS_LAUNCHER is a command to put before each program, such as an emulator.
# shellcheck disable=SC2317  # The list of scenarios calls the functions.
case $0 in */*) cd -- "${0%/*}" || exit 2 ;; esac
number=0
status=0

# Each program has a watchdog, but that needs the very timers that are under test.
has_timeout=$(timeout -k 1 9 echo yes 2>/dev/null)

# result STATUS NAME CLAUSES VERDICT SEEN [DIRECTIVE]
result() {
  printf '%s %d - %s {"timersim":1,"scenario":"%s","clauses":"%s","verdict":"%s","line":0,"tries":0,"tolerance_ns":0,"seen":"%s"}%s\n' \
    "$1" "$number" "$2" "$2" "$3" "$4" "$5" "${6-}"
}

# refused NAME CLAUSES REASON
refused() {
  number=$((number + 1))
  result ok "$1" "$2" not-run "$3" " # SKIP $3"
}

# scenario NAME CLAUSES SECONDS
scenario() {
  number=$((number + 1))
  if [ ! -x "bin/$1" ]; then
    result "not ok" "$1" "$2" not-built "the program has not been built"
    status=1
    return
  fi
  # shellcheck disable=SC2086  # These are lists of words.
  output=$(${has_timeout:+timeout -k 2 $3} ${TS_LAUNCHER-} "bin/$1" "$number" </dev/null)
  ended=$?
  [ -z "$output" ] || printf '%s\n' "$output"
  case $output in
    *'not ok '*'{"timersim":'*) status=1 ;;
    *'{"timersim":'*) ;;
    *)
      verdict=inconclusive why="the program ended with status $ended, and printed no result"
      [ "$ended" -le 128 ] || verdict=fail why="the program was killed by signal $((ended - 128))"
      [ "$ended" -ne 124 ] || verdict=fail why="the program hung"
      result "not ok" "$1" "$2" "$verdict" "$why"
      status=1
      ;;
  esac
}

# @SCENARIOS@
exit $status
