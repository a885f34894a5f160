# `just` lists the recipes. Arguments after a recipe's name go to the command.
set positional-arguments

# Set QCDEVOL to use a command that is already built.
qcdevol := env("QCDEVOL", "cargo run --release --locked --")

[private]
default:
    @just --list --unsorted

# Compare the two solvers in every bin of the five evolutions; the report goes to reports/latest
validate *args:
    {{ qcdevol }} validate "$@"

# The same until the decades pass, with an error of 0.2% in every bin
validate-quick *args:
    {{ qcdevol }} validate --require decades --precision 0.002 "$@"

# Prove 0.05% in every bin of the five evolutions
validate-precise *args:
    {{ qcdevol }} validate --tolerance 0.0005 "$@"

# Require every bin of any scenario
validate-full *args:
    {{ qcdevol }} validate --require bins "$@"

# Compare the two solvers on the Les Houches set-ups, up to NNLO
validate-les-houches *args:
    {{ qcdevol }} validate validation/les-houches-*.toml "$@"

# Compare the two solvers on the laws of real showers
validate-showers *args:
    {{ qcdevol }} validate validation/angular-ordered*.toml validation/pb-*.toml \
        validation/virtuality-ordered.toml validation/*-prime-nlo.toml "$@"

# Judge the four algorithms on the five evolutions above x = 1e-3, and compare their speeds
validate-algorithms *args:
    {{ qcdevol }} validate --algorithm veto,direct,internal,global --require decades --x-min 1e-3 "$@"

# Judge the paper's two shortcuts: C from B by rescaling, and B and C from B' and C' by a weight
validate-shortcuts *args:
    {{ qcdevol }} validate c-prime validation/c-bremsstrahlung.toml --algorithm rescaled \
        --require decades --x-min 1e-3 --out reports/latest/rescaled "$@"
    {{ qcdevol }} validate b c --algorithm reweighted \
        --require decades --x-min 1e-3 --out reports/latest/reweighted "$@"

# Renew the pictures of docs/guides/cascades.md
pictures:
    for name in a b c; do {{ qcdevol }} sudakov $name --out docs/images/sudakov-$name.png || exit; done
    {{ qcdevol }} kt validation/c-impact.toml --out reports/latest/kt
    cp reports/latest/kt/c-impact-kt-100.png docs/images/kt.png

# Give the two solvers different models; succeeds only if each such scenario fails with exit code 1
controls *args:
    #!/bin/sh
    missed=0
    for file in validation/controls/*.toml; do
        name=$(basename "$file" .toml)
        {{ qcdevol }} validate "$file" --no-tables --out "reports/latest/controls/$name" "$@"
        code=$?
        if [ "$code" -eq 1 ]; then
            printf '%s fails, as it must\n\n' "$name"
        else
            printf '%s must fail, but its exit code is %s\n\n' "$name" "$code"
            missed=1
        fi
    done
    exit "$missed"

# Judge Pythia 8's shower by the closure test
pythia *args: python-tools
    QCDEVOL="{{ qcdevol }}" .venv/bin/python examples/pythia/compare_showers.py "$@"

# Judge Pythia 8's initial- and final-state showers by the emission test
pythia-emissions *args: python-tools
    QCDEVOL="{{ qcdevol }}" .venv/bin/python examples/pythia/judge_emissions.py "$@"

# Run every scenario, control, table and baseline on a fresh seed; the report goes to reports/nightly
nightly *args:
    {{ qcdevol }} nightly "$@"

# Print which of Chebyshev's results have moved, and renew their baselines
renew-baselines *args:
    {{ qcdevol }} baselines --renew "$@"

# Pack the command, its completions and the manual into dist/, beside the wheel
dist: wheel
    scripts/dist.sh

# Build the Python package's wheel into dist/
wheel:
    scripts/wheel.sh

# Install from this repository and unpack the archive; each must validate in an empty folder
check-install *args: dist
    scripts/check-install.sh "$@"

# Time the Chebyshev solver beside HOPPET, and renew the plot of accuracy against time
bench-chebyshev *args: python-tools
    .venv/bin/python bench/chebyshev.py docs/images/accuracy-against-time.png "$@"

# Time everyday commands beside the last release, and a real set beside HOPPET; give --sets FOLDER
bench-everyday *args: python-tools
    .venv/bin/python bench/everyday.py "$@"

# Time the emission test on a million legs and more, and measure its memory
bench-emissions *args: python-tools
    .venv/bin/python bench/emissions.py "$@"

# Compute the four Les Houches tables with HOPPET, and compare them with reference-data/
les-houches-tables folder="reports/latest/les-houches": python-tools
    .venv/bin/python bench/les_houches_tables.py "$1"

[private]
python-tools:
    [ -x .venv/bin/pip ] || python3 -m venv .venv
    .venv/bin/pip install --quiet --disable-pip-version-check --requirement .ci/requirements.txt

# Measure the cost of merging 1000 shards
bench-merge:
    cargo build --release --locked --quiet
    scripts/bench-merge.sh

# Run the tests
test *args:
    cargo test --workspace --locked "$@"

# Check formatting and lints
lint:
    cargo fmt --all --check
    cargo clippy --workspace --all-targets --locked -- -D warnings

# Check the Monte Carlo's errors against the reference bins over 100 seeds
pulls:
    cargo test --release --locked -p mmc --test mmc -- --ignored --nocapture hundred_seeds

# Run both solvers on random set-ups: none may fail, and the pulls must have width 1
sweep setups="1000":
    SWEEP_SETUPS="$1" cargo test --release --locked -p compare --lib long_sweep -- --ignored --nocapture

# Plant faults in real runs of the five evolutions: none may pass
planted-faults:
    cargo test --release --locked -p compare --lib on_the_five_evolutions -- --ignored --nocapture

# Try the closure test on random laws, and on reversed forward histories at 0.2%
closure-checks:
    cargo test --release --locked -p compare --test closure -- --ignored --nocapture

# Try the emission test on random correct showers: none may fail, and the pulls must have width 1
emission-sweep setups="400":
    SWEEP_SETUPS="$1" cargo test --release --locked -p qcdevol --test emissions -- --ignored --nocapture

# Measure both solvers' speed, as in docs/reference/performance.md; run it on an idle machine
bench: bench-monte-carlo bench-release bench-chebyshev bench-emissions bench-merge

# Time the Monte Carlo beside a simple scalar loop
bench-monte-carlo:
    cargo bench --locked -p mmc --bench speed

# Time the Monte Carlo beside that of the first release
bench-release *args:
    python3 bench/monte_carlo.py "$@"

# Renew reports/paper, the committed report in which every bin has passed
paper: (validate "--out" "reports/paper")
    rm reports/paper/index.html reports/paper/junit.xml reports/paper/timing.csv
