#!/usr/bin/env bash
# Builds the Python package's wheel for this machine into dist/, or into the folder given.
# Further arguments go to maturin.
set -euo pipefail
cd "$(dirname "$0")/.."

[ -x .venv/bin/pip ] || python3 -m venv .venv
.venv/bin/pip install --quiet --disable-pip-version-check --constraint .ci/requirements.txt maturin
.venv/bin/maturin build --release --locked --interpreter .venv/bin/python --out "${1:-dist}" "${@:2}"
