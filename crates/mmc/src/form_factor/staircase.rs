//! A staircase h(y) just above y·Σ z·P, with y = 1 − z. Each step of h/y is a pole with its own
//! upper limit, so its form factor is a sum of the ϱ2 of `eq:PhiC`.

use super::root::Local;
use std::array::from_fn;

/// The steps lie at y = exp(−edge): 1, 0.78, 0.27 and 0.09.
pub(super) const EDGES: [f64; 4] = [0.0, 0.25, 1.3, 2.4];

/// The heights of h below each edge.
#[derive(Debug, Clone, Copy)]
pub(super) struct Staircase(pub(super) [f64; 4]);

impl Staircase {
    /// The lowest staircase above a function with no maximum inside (0, 1).
    pub(super) fn above(function: impl Fn(f64) -> f64) -> Self {
        let at_edge = |step: usize| function(EDGES.get(step).map_or(0.0, |edge| (-edge).exp()));
        Self(from_fn(|step| at_edge(step).max(at_edge(step + 1))))
    }

    /// Each edge, and how much h rises there towards small y.
    #[inline]
    fn rises(&self) -> impl Iterator<Item = (f64, f64)> {
        (0..4)
            .map(|step| (EDGES[step], self.0[step] - if step > 0 { self.0[step - 1] } else { 0.0 }))
    }

    /// ∫ h d ln y over a range of this length.
    #[inline]
    pub(super) fn integral(&self, span: f64) -> f64 {
        self.rises().map(|(edge, rise)| rise * (span - edge).max(0.0)).sum()
    }

    /// Σ rise·ϱ, where the range of ln y is `span` and ln(λ/Λ0) is `cut`.
    #[inline]
    pub(super) fn primitive(&self, span: f64, cut: f64) -> Local {
        let mut sum = Local { value: 0.0, slope: 0.0, curvature: 0.0, scale: 1.0 };
        for (edge, rise) in self.rises() {
            let depth = span - edge;
            sum.scale = sum.scale.min(depth.abs());
            if depth >= 0.0 {
                let log = (1.0 + depth / cut).ln();
                sum.value += rise * ((cut + depth) * log - depth);
                sum.slope += rise * log;
                sum.curvature += rise / (cut + depth);
            }
        }
        sum
    }
}
