//! Emissions where the rate is 0. One is enough for a failure, unless rounding may have put it there.

use super::rate::{LegInEvent, Rate};
use crate::numbers::rounded;
use formats::legs::ShowerLeg;
use formats::shower::{Inequality, LANES, Points};
use model::Parton;
use std::fmt;

/// Numbers may also have been written with a fixed six decimals.
const LAST_DECIMAL: f64 = 1e-6;
/// A relative rounding above this one may be coarser than was allowed for.
const COARSE: f64 = 5e-3;
/// So many of a leg's numbers are moved independently. Further ones move with these.
const INDEPENDENT: usize = 8;
/// Keeps z inside (0, 1).
const EDGE: f64 = 1e-13;

/// Whether the rate is 0 at the emission, and at every corner of the box that rounding leaves.
pub(super) fn is_forbidden(rate: &Rate, of: LegInEvent, next: Parton, z: f64) -> bool {
    let (leg, steps) = (of.leg, rate.steps(of.leg.parton));
    let can_emit = |points: &Points, count: usize| {
        let mut found = false;
        let evaluated = rate.at(of, &steps, (points, count), |_, rates| {
            found |= rates.map_or(true, |rates| rates.by_next[next.index()] > 0.0);
        });
        // A formula that fails here is no proof against the shower.
        found || evaluated.is_err()
    };
    let mut points = at_emission(leg, z);
    if can_emit(&points, 1) {
        return false;
    }

    let step = |value: f64| leg.rounding * value.abs() + LAST_DECIMAL.min(0.5 * value.abs());
    let sign =
        |corner: usize, bit: usize| if corner >> (bit % INDEPENDENT) & 1 == 1 { 1.0 } else { -1.0 };
    // The file may have given 1 − z, and then the rounding is that number's.
    let written_z = leg.emission.map_or(z, |(_, z)| z);
    for corner in 0..4 {
        points.q[corner] = leg.q_to + sign(corner, 0) * step(leg.q_to);
        points.z[corner] = (z + sign(corner, 1) * step(written_z)).clamp(EDGE, 1.0 - EDGE);
    }
    for corner in 0..1 << INDEPENDENT.min(1 + leg.columns.len()) {
        let moved = |(bit, &value): (usize, &f64)| value + sign(corner, bit) * step(value);
        let columns: Vec<f64> = (1..).zip(&leg.columns).map(moved).collect();
        let x = moved((0, &leg.x)).min(1.0);
        if can_emit(&Points { q: points.q, z: points.z, x, columns: &columns }, 4) {
            return false;
        }
    }
    true
}

pub(super) fn at_emission(leg: &ShowerLeg, z: f64) -> Points<'_> {
    let z = [z.clamp(EDGE, 1.0 - EDGE); LANES];
    Points { q: [leg.q_to; LANES], z, x: leg.x, columns: &leg.columns }
}

/// A forbidden emission. It prints as its line and what is wrong with it.
#[derive(Debug, Clone)]
pub(super) struct Forbidden {
    line: usize,
    fault: String,
}

impl Forbidden {
    pub(super) fn new(rate: &Rate, leg: &ShowerLeg, next: Parton, z: f64) -> Self {
        let points = at_emission(leg, z);
        let is_broken = |cut: &&Inequality| cut.value.at(&points)[0] <= cut.bound.at(&points)[0];
        let place = format!("Q = {} GeV and z = {}", rounded(leg.q_to, 6), rounded(z, 8));
        let fault = if !rate.has_step(leg.parton, next) {
            format!("{} goes on as {next}, which takes more than one emission", leg.parton)
        } else if let Some(cut) = rate.law.allowed.iter().find(is_broken) {
            format!("{place} break the cut {}", cut.value.text())
        } else if rate.pdfs.is_some() && z < leg.x {
            format!("x/z = {} lies above 1", rounded(leg.x / z, 6))
        } else if !next.is_active(rate.model.flavours().at(leg.q_to)) {
            format!("{next} is no active flavour at Q = {} GeV", rounded(leg.q_to, 6))
        } else {
            format!("the kernel or the factor is 0 at {place}")
        };
        let hint = if leg.rounding > COARSE {
            ". The file's numbers have few digits; print six"
        } else {
            ""
        };
        Self { line: leg.line, fault: fault + hint }
    }
}

impl fmt::Display for Forbidden {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, where {}", self.line, self.fault)
    }
}
