//! The pieces that a coarse and a fine grid share, and the two ways to refine them.

use crate::chebyshev::MOST_NODES;
use crate::grid::{Grid, Piece};
use crate::lanes::LANES;

/// Beyond this y, 1 − x would underflow in the integrals.
pub(crate) const HIGHEST_EDGE: f64 = 600.0;
/// Kinks closer than this in y share an edge.
pub(crate) const NARROWEST: f64 = 1e-6;

/// Smooth functions may have pieces at most this many times as wide as at x = 1/2.
const MOST_GROWTH: f64 = 5.0;
/// Beyond the reach the widths grow by this share for each unit of y.
const GROWTH_BEYOND: f64 = 0.45;

/// How wide a piece may be where all is smooth. The kernels and the powers of x and 1 − x are
/// singular at y = ±iπ, so widths grow like the distance from such a point.
#[derive(Debug, Clone, Copy)]
pub(crate) struct SmoothWidth {
    pub(crate) central: f64,
    pub(crate) growth_length: f64,
    pub(crate) reach: f64,
}

impl SmoothWidth {
    pub(crate) fn at(self, y: f64) -> f64 {
        if y < self.reach {
            self.central * (y / self.growth_length).hypot(1.0).min(MOST_GROWTH)
        } else {
            self.central * (1.0 + GROWTH_BEYOND * (y - self.reach))
        }
    }
}

#[derive(Debug)]
pub(crate) struct Mesh {
    pub(crate) pieces: Vec<Piece>,
    /// The nodes in a piece of the coarse grid.
    pub(crate) order: usize,
    pub(crate) power: f64,
    /// The y of the start's knots. A spline is smooth between them, so they make the best edges.
    pub(crate) knots: Vec<f64>,
    /// How far in y a kink of strength 1 may move in one leg.
    pub(crate) swept_width: f64,
    pub(crate) smooth_width: SmoothWidth,
}

impl Mesh {
    /// The coarse grid and the fine one.
    pub(crate) fn grids(&self) -> [Grid; 2] {
        [self.order, self.order + LANES].map(|nodes| Grid::new(&self.pieces, nodes, self.power))
    }

    pub(crate) fn top(&self) -> f64 {
        self.pieces[self.pieces.len() - 1].low
    }

    /// Whether a kink at `y` gets an edge. Close to the top edge it weighs too little.
    pub(crate) fn has_room_for(y: f64, lowest: f64, top: f64) -> bool {
        y > lowest + NARROWEST && y < top - 0.5
    }

    /// The pieces, cut at some more edges.
    pub(crate) fn pieces_with(&self, edges: impl Iterator<Item = f64>) -> Vec<Piece> {
        let mut pieces = self.pieces.clone();
        for edge in edges.filter(|&y| Self::has_room_for(y, self.pieces[0].low, self.top())) {
            let index = pieces.partition_point(|piece| piece.high <= edge);
            let Piece { low, high } = pieces[index];
            if (edge - low).min(high - edge) > NARROWEST {
                pieces[index].high = edge;
                pieces.insert(index + 1, Piece { low: edge, high });
            }
        }
        pieces
    }

    pub(crate) fn fine_nodes(&self) -> usize {
        self.pieces.len() * (self.order + LANES)
    }

    /// Gives every piece more nodes. False if there is no room for them.
    pub(crate) fn raise_order(&mut self, most_nodes: usize) -> bool {
        let fine = self.order + 2 * LANES;
        let fits = fine <= MOST_NODES && fine * self.pieces.len() <= most_nodes;
        if fits {
            self.order += LANES;
        }
        fits
    }

    /// Halves the pieces whose error exceeds `limit`, the worst first. False if none could be.
    pub(crate) fn split(&mut self, errors: &[f64], limit: f64, most_nodes: usize) -> bool {
        let can_split = |piece: Piece| piece.high - piece.low > 1e-7 && piece.low < HIGHEST_EDGE;
        let mut chosen: Vec<usize> = (0..self.pieces.len())
            .filter(|&index| errors[index] > limit && can_split(self.pieces[index]))
            .collect();
        chosen.sort_by(|&left, &right| errors[right].total_cmp(&errors[left]));
        chosen.truncate((most_nodes / (self.order + LANES)).saturating_sub(self.pieces.len()));
        for &index in &chosen {
            let piece = self.pieces[index];
            let edge = self.middle(piece);
            self.pieces[index].high = edge;
            self.pieces.push(Piece { low: edge, ..piece });
        }
        self.pieces.sort_by(|left, right| left.low.total_cmp(&right.low));
        !chosen.is_empty()
    }

    fn middle(&self, piece: Piece) -> f64 {
        let middle =
            if piece.is_top() { (1.4 * piece.low).min(HIGHEST_EDGE) } else { piece.y(0.0) };
        let offset = |y: &f64| (y - middle).abs();
        let nearest =
            self.knots.iter().copied().min_by(|left, right| offset(left).total_cmp(&offset(right)));
        nearest.filter(|y| offset(y) < 0.8 * (middle - piece.low)).unwrap_or(middle)
    }
}
