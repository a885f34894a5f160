//! Runs the command as a user would: one module per subcommand.
#![allow(clippy::unwrap_used, reason = "a helper that panics fails its test")]

mod completions;
mod checkpoint;
mod merge;
mod nightly;
mod sandbox;
mod simulate;
mod validate;
