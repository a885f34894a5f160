//! Runs the command as a user would: one module per subcommand.
#![allow(clippy::unwrap_used, reason = "a helper that panics fails its test")]

mod budgets;
mod check;
mod checkpoint;
mod closure;
mod completions;
mod emissions;
mod events;
mod export;
mod init;
mod inputs;
mod kt;
mod merge;
mod nightly;
mod release;
mod sandbox;
mod signals;
mod simulate;
mod solve;
mod sudakov;
mod validate;
