//! The scales at which the expectations are solved, and the cubic interpolation between them.
//!
//! The nodes are evenly spaced in the clock s = √(ln(Q/Q₀)), from the lowest scale Q₀ at which anything
//! is emitted, because evolution is fastest there. Where μ comes close to Q, the nodes in Q start at
//! each node's own μ, which maps the triangle μ < Q onto a rectangle.

use super::survey::Extent;

/// The spacing of the coarsest lattice, in the clock.
const COARSEST_STEP: f64 = 0.3;

/// Up to four neighbouring nodes, each with its weight.
pub(super) type NodeWeights = std::iter::Take<std::array::IntoIter<(usize, f64), 4>>;

/// Lagrange's cubic through the nodes around `place`, among the nodes 0 to `last`. That is 0 or at least 3.
#[inline]
pub(super) fn stencil(place: f64, last: usize) -> NodeWeights {
    if last == 0 {
        return [(0, 1.0); 4].into_iter().take(1);
    }
    let first = ((place - 1.0) as usize).min(last - 3);
    let at = place - first as f64;
    let weight = |node: usize| {
        let others = (0..4).filter(|&other| other != node).map(|other| other as f64);
        let (above, below) = others.fold((1.0, 1.0), |(above, below), other| {
            (above * (at - other), below * (node as f64 - other))
        });
        (first + node, above / below)
    };
    [0, 1, 2, 3].map(weight).into_iter().take(4)
}

#[derive(Debug, Clone)]
pub(super) struct Lattice {
    extent: Extent,
    floor: f64,
    /// The ends of the ranges, in the clock.
    q: (f64, f64),
    mu: (f64, f64),
    /// The index of the last node.
    last_q: usize,
    last_mu: usize,
}

impl Lattice {
    /// Each `level` halves the spacing. Nothing is emitted below the scale `floor`.
    pub(super) fn new(extent: Extent, floor: f64, level: u32) -> Self {
        let ends = |(low, high)| (clock(low, floor), clock(high, floor));
        let (q, mu) = (ends(extent.q), ends(extent.mu));
        let last = |low: f64, high: f64| {
            let steps = ((high - low) / COARSEST_STEP).ceil() as usize;
            if high > low { steps.max(3) << level } else { 0 }
        };
        let mut lattice = Self { extent, floor, q, mu, last_q: 0, last_mu: last(mu.0, mu.1) };
        lattice.last_q = last(lattice.lowest_q(mu.0), q.1);
        lattice
    }

    /// The clock of the first node in Q, for the clock `mu`.
    #[inline]
    fn lowest_q(&self, mu: f64) -> f64 {
        if self.mu.1 > self.q.0 { mu } else { self.q.0 }
    }

    /// Each node's μ, with the Q of its nodes. Both rise.
    pub(super) fn nodes(&self) -> impl Iterator<Item = (f64, Vec<f64>)> {
        let part = |index: usize, last: usize| index as f64 / last.max(1) as f64;
        let scale = |clock: f64| self.floor * (clock * clock).exp();
        (0..=self.last_mu).map(move |index| {
            let clock = self.mu.0 + part(index, self.last_mu) * (self.mu.1 - self.mu.0);
            // Rounding must not move a node across a threshold, nor μ off the start.
            let Extent { q: (q_low, q_high), mu: (mu_low, mu_high) } = self.extent;
            let mu = if index == 0 { mu_low } else { scale(clock).min(mu_high) }.max(self.floor);
            let (from, lowest) =
                (self.lowest_q(clock), if self.mu.1 > self.q.0 { mu } else { q_low });
            let q = |index: usize| match index {
                0 => lowest,
                _ => scale(from + part(index, self.last_q) * (self.q.1 - from))
                    .min(q_high)
                    .max(lowest),
            };
            (mu, (0..=self.last_q).map(q).collect())
        })
    }

    /// The nodes around a history's scales, by their place in [`nodes`](Self::nodes), with their weights.
    #[inline]
    pub(super) fn around(&self, q: f64, mu: f64) -> impl Iterator<Item = (usize, f64)> {
        let (mut along_mu, mut along_q) = (0.0, 0.0);
        if self.last_q + self.last_mu > 0 {
            let (q, mu) = (clock(q, self.floor), clock(mu, self.floor));
            along_mu = (mu - self.mu.0) / (self.mu.1 - self.mu.0) * self.last_mu as f64;
            along_q = (q - self.lowest_q(mu)) / (self.q.1 - self.lowest_q(mu)) * self.last_q as f64;
        }
        stencil(along_mu, self.last_mu).flat_map(move |(row, outer)| {
            let node = move |(column, inner)| (row * (self.last_q + 1) + column, outer * inner);
            stencil(along_q, self.last_q).map(node)
        })
    }
}

#[inline]
fn clock(scale: f64, floor: f64) -> f64 {
    (scale / floor).max(1.0).ln().sqrt()
}
