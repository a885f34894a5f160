//! The first guess at a grid: pieces that end on the kinks and are narrow where a kink passes.
//!
//! The widths are fitted, so that the standard and the Les Houches problems need no refinement.

use crate::grid::{Piece, logit};
use crate::mesh::{HIGHEST_EDGE, Mesh};
use model::{Cut, Model};

/// Kinks closer than this in y share an edge.
const NARROWEST: f64 = 1e-6;

/// What one grid has to do.
#[derive(Debug, Clone)]
pub(crate) struct Task {
    pub(crate) model: Model,
    pub(crate) impact: f64,
    pub(crate) has_real_term: bool,
    pub(crate) q_start: f64,
    /// Whether the start falls so slowly at x = 1 that the cut makes a sharp front of its end.
    pub(crate) has_hard_end: bool,
    /// Rising, and each with some evolution before it.
    pub(crate) scales: Vec<f64>,
    pub(crate) accuracy: f64,
    /// Every point from this x up to the y of `reach` must meet the accuracy.
    pub(crate) x_low: f64,
    pub(crate) reach: f64,
}

impl Task {
    pub(crate) fn cut(&self) -> Option<Cut> {
        self.model.law().cut
    }

    /// The scale from which anything happens: nothing is emitted below the cut.
    pub(crate) fn opening(&self) -> f64 {
        self.q_start.max(self.cut().map_or(0.0, |cut| cut.kappa))
    }

    pub(crate) fn evolves_to(&self, q: f64) -> bool {
        q < self.q_start || q > self.opening()
    }

    pub(crate) fn q_max(&self) -> f64 {
        self.scales.last().map_or(self.opening(), |&q| q.max(self.opening()))
    }

    /// The nodes in a piece of the coarse grid.
    fn first_order(&self) -> usize {
        if self.cut().is_none() && self.accuracy < 3e-9 { 16 } else { 12 }
    }

    /// The y at which 1 − x = λ/Q. Above it no parton can arrive. The onset lies at −y.
    fn kink(&self, q: f64) -> Option<f64> {
        self.cut().filter(|cut| cut.kappa < q).map(|cut| -logit(cut.kappa / q))
    }

    /// Whether the cut holds u, so that a parton only emits above x = λ/Q (`eq:num15`).
    pub(crate) fn has_onset(&self) -> bool {
        self.cut().is_some_and(|cut| cut.u_power > 0.0)
    }

    /// Whether that onset passes through the piece.
    pub(crate) fn is_swept(&self, piece: Piece) -> bool {
        let end = |q| self.kink(q).map_or(f64::INFINITY, |y| -y);
        self.has_onset()
            && piece.high > end(self.q_max()) + NARROWEST
            && piece.low < end(self.opening()) - NARROWEST
    }

    /// The mesh for distributions that are reduced by (1−x)^`power`.
    pub(crate) fn first_mesh(&self, power: f64, knots: Vec<f64>) -> Mesh {
        let lowest = logit(self.x_low);
        // What lies above the top edge weighs less than the accuracy. A singular end counts even
        // where it has long decayed, by what it radiated first.
        let weight = self.accuracy * if power < 0.0 { 1e-3 } else { 1.0 };
        let top = (self.reach - weight.ln() / (power + 1.0)).max(self.reach + 1.0);
        let top = top.clamp(5.0, HIGHEST_EDGE);
        let kinks = self.scales.iter().chain([&self.q_start]).filter_map(|&q| self.kink(q));
        let mirrored = kinks.clone().filter(|_| self.has_onset()).map(|y| -y);
        let mut edges: Vec<f64> = kinks.chain(mirrored).chain(knots.last().copied()).collect();
        edges.retain(|&y| y > lowest + NARROWEST && y < top - 0.5);
        edges.extend([lowest, top]);
        edges.sort_by(f64::total_cmp);
        edges.dedup_by(|next, kept| *next - *kept < NARROWEST);

        let mut pieces = Vec::new();
        for ends in edges.windows(2) {
            self.fill(ends[0], ends[1], &mut pieces);
        }
        pieces.push(Piece { low: top, high: f64::INFINITY });
        Mesh { pieces, order: self.first_order(), power, knots }
    }

    /// Cuts a stretch into pieces that each take an equal share of ∫dy/width.
    fn fill(&self, low: f64, high: f64, pieces: &mut Vec<Piece>) {
        const STEPS: usize = 200;
        let step = (high - low) / STEPS as f64;
        let shares: [f64; STEPS] =
            std::array::from_fn(|index| step / self.width(low + step * (index as f64 + 0.5)));
        let total: f64 = shares.iter().sum();
        let count = (total - 0.1).ceil().max(1.0);
        let (mut from, mut made, mut covered) = (low, 1.0, 0.0);
        for (index, share) in shares.into_iter().enumerate() {
            while made < count && covered + share >= total * made / count {
                let to = low + step * (index as f64 + (total * made / count - covered) / share);
                pieces.push(Piece { low: from, high: to });
                (from, made) = (to, made + 1.0);
            }
            covered += share;
        }
        pieces.push(Piece { low: from, high });
    }

    /// The width that a piece at `y` should have. A series of n nodes errs like width^n.
    fn width(&self, y: f64) -> f64 {
        let nodes = self.first_order() as f64;
        let most = if self.cut().is_some() { 0.1 * self.accuracy } else { self.accuracy };
        let central = 5.5 * most.min(3e-5).powf(1.0 / nodes);
        // The kernels and the powers of x and 1 − x are singular at y = ±iπ.
        let smooth = if y < self.reach {
            central * (y / 3.0).hypot(1.0).min(4.0)
        } else {
            central * (1.0 + 0.4 * (y - self.reach))
        };
        if y < self.reach && self.is_swept(Piece { low: y, high: y }) {
            smooth.min(6.0 * nodes * self.accuracy.cbrt())
        } else {
            smooth
        }
    }
}
