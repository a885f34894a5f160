#!/usr/bin/env bash
# Times `merge` on 1000 shards of the standard scenario C, and the pilot run that each shard repeats.
# A shard's size depends only on its bins, so short shards of plain sampling serve.
set -euo pipefail
qcdevol=${QCDEVOL:-${CARGO_TARGET_DIR:-$(dirname "$0")/../target}/release/qcdevol}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

run=(simulate c --sampling plain --events 1e6 --threads 1)
for index in $(seq 1000); do
    "$qcdevol" "${run[@]}" --shard "$index/1000" --out "$work/$index.shard"
done
echo "one shard: $(wc -c < "$work/1.shard") bytes"

TIMEFORMAT='merging 1000 shards: %R s, of which CPU %U s user and %S s system'
time "$qcdevol" merge "$work"/*.shard > "$work/merged.csv" 2> /dev/null
"$qcdevol" "${run[@]}" 2> /dev/null | cmp - "$work/merged.csv"

TIMEFORMAT='the start of a shard (an empty one, tuned, on one core): %R s, of which CPU %U s user'
time "$qcdevol" simulate c --events 1e9 --threads 1 --shard 1/1000000 --out "$work/empty"
