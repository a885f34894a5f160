//! The pieces in y = ln(x/(1−x)) and their Chebyshev nodes.
//!
//! What is interpolated is the *reduced* distribution x·f/(1−x)^power, which stays of order one
//! near x = 1. The top piece reaches y = ∞, so its series is in e^−y instead.

use crate::chebyshev::{Chebyshev, dot};
use crate::flavours::{COMPONENTS, NodeValues, column};
use crate::lanes::Lanes;
use std::ops::Range;

/// Beyond the reach, errors are discounted by at most so many e-folds.
const MOST_DISCOUNT: f64 = 12.0;

pub(crate) fn logit(x: f64) -> f64 {
    (x / (1.0 - x)).ln()
}

/// x and 1 − x, each to full precision.
pub(crate) fn fractions(y: f64) -> (f64, f64) {
    (1.0 / (1.0 + (-y).exp()), 1.0 / (1.0 + y.exp()))
}

/// One piece; `high` is infinite for the top one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Piece {
    pub(crate) low: f64,
    pub(crate) high: f64,
}

impl Piece {
    pub(crate) fn is_top(self) -> bool {
        self.high == f64::INFINITY
    }

    /// The Chebyshev variable at `y`.
    #[inline(always)]
    pub(crate) fn local(self, y: f64) -> f64 {
        if self.is_top() {
            1.0 - 2.0 * (self.low - y).exp()
        } else {
            2.0 * (y - self.low) / (self.high - self.low) - 1.0
        }
    }

    #[inline(always)]
    pub(crate) fn local_of_each(self, y: Lanes) -> Lanes {
        if self.is_top() {
            (Lanes::splat(self.low) - y).exp() * -2.0 + 1.0
        } else {
            (y - self.low) * (2.0 / (self.high - self.low)) - 1.0
        }
    }

    /// The inverse of [`local`](Self::local).
    pub(crate) fn y(self, local: f64) -> f64 {
        if self.is_top() {
            self.low - (0.5 * (1.0 - local)).ln()
        } else {
            self.low + 0.5 * (1.0 + local) * (self.high - self.low)
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Grid {
    pub(crate) pieces: Vec<Piece>,
    pub(crate) rule: Chebyshev,
    pub(crate) power: f64,
    /// The y of every node, rising.
    pub(crate) nodes: Vec<f64>,
}

impl Grid {
    pub(crate) fn new(pieces: &[Piece], nodes_per_piece: usize, power: f64) -> Self {
        let rule = Chebyshev::new(nodes_per_piece);
        let nodes = pieces.iter().flat_map(|piece| rule.nodes().iter().map(|&at| piece.y(at)));
        Self { nodes: nodes.collect(), pieces: pieces.to_vec(), rule, power }
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The low edge of the top piece.
    pub(crate) fn top(&self) -> f64 {
        self.pieces.iter().rfind(|piece| piece.is_top()).map_or(f64::INFINITY, |piece| piece.low)
    }

    #[inline(always)]
    pub(crate) fn nodes_of(&self, piece: usize) -> Range<usize> {
        piece * self.rule.len()..(piece + 1) * self.rule.len()
    }

    /// The piece that holds `y`; the lowest one also takes what lies below it.
    pub(crate) fn piece_at(&self, y: f64) -> usize {
        self.pieces.partition_point(|piece| piece.high <= y).min(self.pieces.len() - 1)
    }

    /// Turns values on the grid `before` into values on this one. A piece that both have is copied.
    pub(crate) fn take_over(&self, before: &Self, values: &mut NodeValues) {
        if self.pieces == before.pieces {
            return;
        }
        let mut taken = NodeValues::zeros(self.len(), COMPONENTS);
        for (node, &y) in self.nodes.iter().enumerate() {
            let piece = before.piece_at(y);
            let is_shared = before.pieces[piece] == self.pieces[node / self.rule.len()];
            let shares = (!is_shared).then(|| before.rule.basis(before.pieces[piece].local(y)));
            for component in 0..COMPONENTS {
                let own = &column(values, component)[before.nodes_of(piece)];
                taken[(node, component)] =
                    shares.as_ref().map_or(own[node % own.len()], |shares| dot(shares, own));
            }
        }
        *values = taken;
    }

    /// How much less an error at `y` counts than one at the reach: it only matters by what it passes down.
    pub(crate) fn discount(&self, y: f64, reach: f64) -> f64 {
        (self.ln_mass_above(reach) - self.ln_mass_above(y)).clamp(0.0, MOST_DISCOUNT).exp()
    }

    /// ln(1 − x) times power + 1: how much a value at `y` counts in integrals up to x = 1.
    pub(crate) fn ln_mass_above(&self, y: f64) -> f64 {
        (self.power + 1.0) * fractions(y).1.ln()
    }
}
