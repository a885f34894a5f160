#!/usr/bin/env bash
# Installs the last commit with cargo, unpacks the newest archive of dist/, and has each run
# `qcdevol validate` in an empty folder outside the checkout. Arguments go to `validate`.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

cargo install --locked --git "file://$checkout" --root installed qcdevol
mkdir unpacked
tar -xzf "$(ls -t "$checkout"/dist/*.tar.gz | head -n 1)" -C unpacked --strip-components 1

for command in "$work/installed/bin/qcdevol" "$work/unpacked/qcdevol"; do
    cd "$(mktemp -d "$work/empty.XXXXXX")"
    "$command" validate "$@"
    test -s reports/latest/index.html
done
echo "both installations validate"
