//! The quadrature rules of a row's integral. They are fixed, which keeps the node matrix a smooth
//! function of t, and their sizes follow the grid's, so that two grids also differ by their errors.
//!
//! A panel *near* the row has Gauss points, at which the distributions are interpolated. In a
//! *distant* piece the kernel is as smooth as they are, and the nodes themselves are the points.

use super::row::{EmissionGroup, MatrixRow, emit};
use crate::chebyshev::{MOST_GROUPS, MOST_NODES};
use crate::gauss::Gauss;
use crate::grid::{Grid, Piece};
use crate::lanes::{LANES, Lanes, dispatch, keep_lanes};
use crate::series::Measure;

/// A piece is distant if it lies this many of its widths from any pole.
pub(super) const CLEARANCE: f64 = 0.5;
/// The top piece's series is in e^−y, so it counts as this wide.
pub(super) const TOP_WIDTH: f64 = 2.0;
/// At shorter distances e^d − 1 loses its digits.
const NEAREST_DISTANT: f64 = 1e-3;
/// The first panel has its points at E = E₀·s^this, which absorbs the powers of ln(1−z).
const CROWDING: f64 = 6.0;

/// The rules for one grid, and the emissions of the panel that was asked for last.
pub(super) struct Quadrature<'a> {
    pub(super) grid: &'a Grid,
    /// Points and weights on [0, 1].
    gauss: Vec<[Lanes; 2]>,
    /// Values of v − v₀ and their weights.
    crowded: Vec<[Lanes; 2]>,
    node_weights: Vec<f64>,
    ln_edge_factors: Vec<f64>,
    pub(super) emissions: Vec<EmissionGroup>,
}

/// Whether a piece is distant from the row at `y`.
pub(super) fn is_distant(piece: Piece, y: f64) -> bool {
    let width = if piece.is_top() { TOP_WIDTH } else { piece.high - piece.low };
    piece.low - y > (CLEARANCE * width).max(NEAREST_DISTANT)
}

/// ∫ (1−u)^(power+1) dy of each node's share, in units of that factor at the piece's low edge.
pub(super) fn node_weights(grid: &Grid, piece: Piece) -> [f64; MOST_NODES] {
    let (mut weights, ln_edge) = ([0.0; MOST_NODES], grid.ln_mass_above(piece.low));
    let measure = Measure { exponent: -1.0, power: grid.power, points: grid.rule.len() };
    measure.for_each_point(piece.low, piece.high, |y, step| {
        let weight = step * (grid.ln_mass_above(y) - ln_edge).exp();
        for (sum, share) in weights.iter_mut().zip(grid.rule.basis(piece.local(y))) {
            *sum += weight * share;
        }
    });
    weights
}

fn grouped(points: impl Iterator<Item = (f64, f64)>) -> Vec<[Lanes; 2]> {
    let points: Vec<_> = points.collect();
    let group = |own: &[(f64, f64)]| [Lanes::each(|at| own[at].0), Lanes::each(|at| own[at].1)];
    points.chunks_exact(LANES).map(group).collect()
}

impl<'a> Quadrature<'a> {
    pub(super) fn new(grid: &'a Grid) -> Self {
        Self::with_moments_from(grid, grid.pieces.len())
    }

    /// The pieces from `first_merged` on hold moments, which have their weights in them already.
    pub(super) fn with_moments_from(grid: &'a Grid, first_merged: usize) -> Self {
        let nodes = grid.rule.len();
        let crowd = |(s, step): (f64, f64)| (CROWDING * s.ln(), CROWDING * step / s);
        let ln_edge_factors = grid.pieces.iter().map(|own| grid.ln_mass_above(own.low)).collect();
        let weights_of = |&piece| node_weights(grid, piece).into_iter().take(nodes);
        let mut node_weights: Vec<_> =
            grid.pieces[..first_merged].iter().flat_map(weights_of).collect();
        node_weights.resize(grid.len(), 1.0);
        Self {
            grid,
            gauss: grouped(Gauss::with_points(nodes - LANES).between(0.0, 1.0)),
            crowded: grouped(Gauss::with_points(nodes).between(0.0, 1.0).map(crowd)),
            node_weights,
            ln_edge_factors,
            emissions: Vec::new(),
        }
    }

    pub(super) fn is_distant(&self, row: &MatrixRow, piece: usize) -> bool {
        !row.is_virtual && is_distant(self.grid.pieces[piece], row.y)
    }

    /// The emissions between two values of v. The last panel also takes the integral up to u = 1.
    pub(super) fn panel(&mut self, row: &MatrixRow, low: f64, high: f64) {
        let mut points = [[Lanes::ZERO; 2]; MOST_GROUPS];
        for (point, &[at, step]) in points.iter_mut().zip(&self.gauss) {
            *point = [at * (high - low) + low, step * (high - low)];
        }
        let has_tail = high == row.end && !row.is_virtual;
        let tail = 1.0 / (self.grid.power + 1.0);
        points[self.gauss.len()] = [Lanes::splat(high), Lanes([tail, 0.0, 0.0, 0.0])];
        emit(row, &points[..self.gauss.len() + usize::from(has_tail)], &mut self.emissions);
    }

    /// The emissions from z = 1 up to the hardness `high`.
    pub(super) fn first_panel(&mut self, row: &MatrixRow, high: f64) {
        let mut points = [[Lanes::ZERO; 2]; MOST_GROUPS];
        for (point, &[at, step]) in points.iter_mut().zip(&self.crowded) {
            *point = [at + high, step];
        }
        emit(row, &points[..self.crowded.len()], &mut self.emissions);
    }

    /// The emissions from the nodes of a distant piece.
    pub(super) fn nodes(&mut self, row: &MatrixRow, piece: usize) {
        at_nodes(self, row, piece);
    }

    /// Appends each emission's interpolation shares in `piece`, and moves their norm to its weight.
    pub(super) fn share(&mut self, row: &MatrixRow, piece: usize, shares: &mut Vec<Lanes>) {
        share(self.grid, row.y, piece, &mut self.emissions, shares);
    }
}

dispatch! {
    fn at_nodes(rules: &mut Quadrature, row: &MatrixRow, piece: usize) {
        let grid = rules.grid;
        let nodes = grid.nodes[grid.nodes_of(piece)].as_chunks::<LANES>().0;
        let mut points = [[Lanes::ZERO; 2]; MOST_GROUPS];
        for (point, &y) in points.iter_mut().zip(nodes) {
            keep_lanes();
            point[0] = ((Lanes(y) - row.y).exp() - 1.0).ln();
        }
        emit(row, &points[..nodes.len()], &mut rules.emissions);
        let factor = (rules.ln_edge_factors[piece] - grid.power * row.ln_one_minus_x).exp();
        let weights = rules.node_weights[grid.nodes_of(piece)].as_chunks::<LANES>().0;
        for (emissions, &weights) in rules.emissions.iter_mut().zip(weights) {
            keep_lanes();
            emissions.weight = Lanes(weights) * factor;
        }
    }
}

dispatch! {
    fn share(grid: &Grid, y: f64, piece: usize, all: &mut [EmissionGroup], shares: &mut Vec<Lanes>) {
        let (piece, groups, filled) = (grid.pieces[piece], grid.rule.len() / LANES, shares.len());
        shares.resize(filled + all.len() * grid.rule.len(), Lanes::ZERO);
        for (emissions, shares) in all.iter_mut().zip(shares[filled..].chunks_mut(grid.rule.len())) {
            let local = piece.local_of_each(emissions.distance + y);
            let mut norms = Lanes::ZERO;
            for (point, norm) in norms.0.iter_mut().enumerate() {
                *norm = grid.rule.unscaled_basis(local.0[point], &mut shares[point * groups..]);
            }
            emissions.weight = emissions.weight / norms;
        }
    }
}

/// Adds Σ weight·share over a panel's points to a piece, which lies `place` groups into each block.
#[inline(always)]
pub(super) fn accumulate<const BLOCKS: usize>(
    weights: &[[Lanes; BLOCKS]],
    shares: &[Lanes],
    (place, groups): (usize, usize),
    row: &mut [Lanes],
) {
    let length = row.len() / BLOCKS;
    for group in 0..groups {
        let mut sums = [Lanes::ZERO; BLOCKS];
        for (index, weights) in weights.iter().enumerate() {
            for point in 0..LANES {
                let shares = shares[(index * LANES + point) * groups + group];
                for (sum, weights) in sums.iter_mut().zip(weights) {
                    *sum += shares * weights.0[point];
                }
            }
        }
        for (block, sum) in sums.into_iter().enumerate() {
            row[block * length + place + group] += sum;
        }
    }
}
