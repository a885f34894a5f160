#!/usr/bin/env bash
# Builds dist/qcdevol-VERSION-TARGET.tar.gz for this machine, and its checksum.
set -euo pipefail
cd "$(dirname "$0")/.."

cargo build --release --locked --package qcdevol
binary="${CARGO_TARGET_DIR:-target}/release/qcdevol"
name="qcdevol-$("$binary" --version | cut -d' ' -f2)-$(rustc --print host-tuple)"
folder="dist/$name"

rm -rf "$folder"
mkdir -p "$folder/completions"
cp "$binary" "$folder"
"$binary" completions bash > "$folder/completions/qcdevol.bash"
"$binary" completions zsh > "$folder/completions/_qcdevol"
"$binary" completions fish > "$folder/completions/qcdevol.fish"
git ls-files -z README.md docs examples reference-data reports/paper validation |
    tar --null -T - -cf - | tar -xf - -C "$folder"

tar -czf "$folder.tar.gz" -C dist "$name"
rm -rf "$folder"
(cd dist && { sha256sum "$name.tar.gz" 2> /dev/null || shasum -a 256 "$name.tar.gz"; } > "$name.tar.gz.sha256")
echo "$folder.tar.gz"
