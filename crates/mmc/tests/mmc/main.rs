//! The Monte Carlo through its public interface.
#![allow(clippy::unwrap_used, reason = "a helper that panics fails its test")]

mod algorithms;
mod cascades;
mod events;
mod form_factors;
mod laws;
mod pulls;
mod rare_entries;
mod runs;
mod stored;
mod transverse;
