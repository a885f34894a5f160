//! The verdict on real runs: it fails no correct solver, and passes no planted fault.
#![allow(clippy::unwrap_used, reason = "a helper that panics fails its test")]

mod chain_faults;
mod planted_faults;
mod set_ups;
mod sweep;

use super::*;

/// As one of the 25 scenarios among which `validate` shares its false alarms.
fn rule(tolerance: f64) -> Rule {
    Rule::new(tolerance).one_of(25)
}

fn from_environment(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().unwrap())
}
