#!/usr/bin/env bash
# The example shower must pass, and fail for the right reason with each of its mistakes.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Arguments: the exit code, words that the output must hold, and the shower's options.
expect() {
    local code=0
    python3 examples/shower/shower.py "${@:3}" >"$work/shower.csv"
    "$QCDEVOL" check examples/shower/shower.toml "$work/shower.csv" --out "$work/report" >"$work/said" || code=$?
    cat "$work/said"
    [ "$code" = "$1" ] && grep -qF "$2" "$work/said"
}

expect 0 "verdict: pass"
expect 1 "likely cause: the values match evolution B'" --events 100000 --mistake kt-without-x
expect 1 "likely cause: Q taken for Q²" --events 100000 --mistake q-squared
expect 1 "likely cause: the values are not divided" --events 100000 --mistake no-bin-width
