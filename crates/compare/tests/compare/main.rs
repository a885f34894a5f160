//! The verdict and the reports, on made-up numbers.
#![allow(clippy::unwrap_used, reason = "a helper that panics fails its test")]

mod check;
mod diagnosis;
mod false_alarms;
mod report;
mod solvers;
mod validation;
mod verdict;

use compare::{Measurement, Region, Row};
use model::Observable;

/// A gluon bin at 10 GeV whose reference is exactly 1.
fn bin(value: f64, error: f64) -> Row {
    let (candidate, reference) = (Measurement::new(value, error), Measurement::new(1.0, 0.0));
    Row::new(10.0, Observable::GLUON, Region::Bin(0.1, 0.2), candidate, reference)
}
