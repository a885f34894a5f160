# `just` lists the recipes. Arguments after a recipe's name go to the command.
set positional-arguments

qcdevol := "cargo run --release --locked --quiet --"

[private]
default:
    @just --list --unsorted

# Compare the two solvers on the five evolutions; the report goes to reports/latest
validate *args:
    {{ qcdevol }} validate "$@"

# The same, until every single bin has passed
validate-full *args:
    {{ qcdevol }} validate --require bins "$@"

# Compare the two solvers on the four Les Houches set-ups
validate-les-houches *args:
    {{ qcdevol }} validate validation/les-houches-*.toml "$@"

# Give the two solvers different models; succeeds only if every such scenario fails
controls *args:
    {{ qcdevol }} validate --expect-failure validation/controls/*.toml "$@"

# Run the tests
test *args:
    cargo test --workspace --locked "$@"

# Check formatting and lints
lint:
    cargo fmt --all --check
    cargo clippy --workspace --all-targets --locked -- -D warnings
