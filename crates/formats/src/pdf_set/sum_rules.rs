//! Whether a set holds ordinary parton distributions, as far as its sum rules show:
//!
//! Σ_f ∫ x·f dx = 1, and for a nucleon Σ_q ∫ (q − q̄) dx = 3.

use super::{Member, Slice};
use model::{Parton, Start};

/// Sums further off than these shares get a notice. Fits impose both far more closely.
const MOMENTUM_GAP: f64 = 0.05;
const VALENCE_GAP: f64 = 0.1;

/// Below the grid, an integrand per unit of ln x is taken to fall at least as fast as this power of x.
const SLOWEST_FALL: f64 = 0.2;

impl Member {
    /// Whether any quark or the gluon is anywhere other than 0.
    pub(super) fn has_partons(&self) -> bool {
        self.subgrids.iter().any(|grid| {
            let is_filled = |column| {
                (0..grid.qs.len()).any(|knot| grid.on_knot(column, knot).any(|xf| xf != 0.0))
            };
            let mut columns = grid.ids.iter().enumerate();
            columns.any(|(column, &id)| Parton::from_pdg_id(id).is_some() && is_filled(column))
        })
    }

    /// Says so if the sums at the set's lowest scale are far off. Least lies below its grid there.
    pub(crate) fn sum_rule_notice(&self) -> Option<String> {
        let q = self.q_range().0;
        let slice = self.slice(q)?;
        let mut faults = Vec::new();
        // The photon and the leptons carry momentum too. Higher codes are structure functions and the like.
        let (momentum, unseen) = integral(&slice, 1, |id| f64::from(id.abs() <= 24))?;
        if (momentum - 1.0).abs() > MOMENTUM_GAP + unseen {
            faults.push(format!("the momentum sums to {momentum:.2} in place of 1"));
        }
        let quark_number = |id| Parton::from_pdg_id(id).map_or(0, Parton::quark_number).into();
        let (valence, unseen) = integral(&slice, 0, quark_number)?;
        let is_nucleon = matches!(self.text("Particle"), Some("2212" | "2112"));
        if is_nucleon && (valence - 3.0).abs() > 3.0 * VALENCE_GAP + unseen {
            faults
                .push(format!("the valence quarks number {valence:.2} in place of a nucleon's 3"));
        }
        if faults.is_empty() {
            return None;
        }
        Some(format!(
            "at {q} GeV {}. The set is taken for unpolarised PDFs; if it is \
             polarised, or holds fragmentation functions or ratios, the results mean nothing",
            faults.join(", and ")
        ))
    }
}

/// ∫ x^`power` · Σ coefficient · x·f d ln x over the grid, and how much may lie below the grid.
fn integral(slice: &Slice, power: i32, coefficient: impl Fn(i32) -> f64) -> Option<(f64, f64)> {
    let at_knot = |knot| slice.columns.iter().map(|(id, xf)| coefficient(*id) * xf[knot]).sum();
    let sums = (0..slice.xs.len()).map(at_knot).collect();
    let spline = Start::from_table(1.0, &slice.xs, [(Parton::G, sums)]).ok()?;
    let integrand = |x: f64| x.powi(power) * spline.xf(Parton::G, x);
    let simpson = |cell: &[f64]| {
        let (low, high) = (cell[0], cell[1]);
        let middle = (low * high).sqrt();
        (high / low).ln() * (integrand(low) + 4.0 * integrand(middle) + integrand(high)) / 6.0
    };
    Some((slice.xs.windows(2).map(simpson).sum(), integrand(slice.xs[0]).abs() / SLOWEST_FALL))
}
