//! Completes a child beyond LO, where several channels lead to its class and kernels have signs.

use crate::choice::SignedChoice;
use crate::streams::{Stream, Uniforms};
use crate::tuned::particle::Particle;

/// A δ term is spread over 1 − z up to this share of the parent's 1 − x, which is about one cell.
const DELTA_REACH: f64 = 0.2;

/// The emission that leads from a parent to its child.
pub(super) struct Birth {
    pub(super) z: f64,
    pub(super) one_minus_z: f64,
    /// A density in z with the integral 1, which stands in for δ(1−z).
    ///
    /// A δ term that changes the flavour needs a child too, but no child is drawn with z = 1. So it
    /// enters as a channel with this shape, whose child is then put back at its parent's x.
    pub(super) delta: f64,
}

impl Birth {
    pub(super) fn new(parent: &Particle, child: &Particle, x_min: f64) -> Self {
        let (inverse_u, x) = (1.0 + parent.odds, 1.0 / (1.0 + child.odds));
        let one_minus_z = (child.odds - parent.odds) * x;
        let reach = (DELTA_REACH * parent.odds / inverse_u).min(1.0 - x_min * inverse_u);
        let delta = if one_minus_z < reach { 1.0 / reach } else { 0.0 };
        Self { z: inverse_u * x, one_minus_z, delta }
    }
}

/// Draws one of the `kernels` by its size. The child's weight takes its sign and the sum of the sizes.
pub(super) fn choose(kernels: &[f64], child: &mut Particle, random: &mut Stream) -> usize {
    let choice = SignedChoice::among(kernels, random.uniform());
    child.weight *= choice.weight;
    choice.index
}
