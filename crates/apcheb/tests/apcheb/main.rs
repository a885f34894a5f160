//! The Chebyshev solver against tables, sum rules, other equations and itself on finer grids.
#![allow(clippy::unwrap_used, reason = "a helper that panics fails its test")]

mod errors;
mod impact;
mod laws;
mod moments;
mod operator;
mod random;
mod requests;
mod rough;
mod setups;
mod tables;
mod thresholds;
