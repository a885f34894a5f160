//! What the judges need to know of a cut.

use model::Model;

/// The scale in GeV below which the cut allows no emission; 0 if it does not depend on Q.
pub(crate) fn opening_scale(model: &Model) -> f64 {
    match model.law().cut {
        Some(cut) if cut.q_power > 0.0 => cut.kappa.powf(cut.q_power.recip()),
        _ => 0.0,
    }
}
