//! One possible emission, and the message if a formula fails there.

use super::LegInEvent;
use formats::Error;
use formats::shower::Formula;

#[derive(Clone, Copy)]
pub(super) struct EmissionPoint<'a> {
    pub(super) of: LegInEvent<'a>,
    pub(super) q: f64,
    pub(super) z: f64,
    pub(super) x: f64,
}

impl EmissionPoint<'_> {
    /// The `value` of a formula, unless it is no factor of a rate.
    pub(super) fn checked(self, formula: Option<&Formula>, value: f64) -> Result<f64, Error> {
        match formula {
            Some(formula) if !value.is_finite() => Err(self.fault(formula, "is not finite")),
            Some(formula) if value < 0.0 => Err(self.fault(formula, "is negative")),
            _ => Ok(value),
        }
    }

    pub(super) fn fault(self, formula: &Formula, fault: &str) -> Error {
        let Self { q, z, .. } = self;
        let z = if z > 0.99 { format!("1 − {:.3e}", 1.0 - z) } else { format!("{z:.3e}") };
        let line = self.of.leg.line;
        formula
            .invalid(&format!("{fault} at Q = {q:.4} GeV and z = {z}, on the leg in line {line}"))
    }
}
