//! The relative errors that the requested accuracy is about.

use crate::chebyshev::dot;
use crate::flavours;
use crate::grid::{Grid, Piece};
use crate::input::Input;
use crate::lanes::LANES;
use crate::series::{FLOOR, PieceValues, SolvedSeries};
use model::Observable;

fn relative(error: f64, scale: f64) -> f64 {
    if error == 0.0 { 0.0 } else { error / scale.max(f64::MIN_POSITIVE) }
}

/// The worst relative errors of any observable, for each piece.
#[derive(Clone)]
pub(crate) struct PieceErrors {
    /// Of its points below the reach, or of the integral from the reach to x = 1 through it.
    pub(crate) total: Vec<f64>,
    /// The same for the terms of its series that the coarse grid lacks.
    pub(crate) own: Vec<f64>,
    /// Of the integral from the reach to x = 1.
    beyond: f64,
}

impl PieceErrors {
    /// For each of `pieces`, of which the series' own are parts.
    pub(crate) fn worst_of(all: &[SolvedSeries], pieces: &[Piece], reach: f64) -> Self {
        Self::measured(all, pieces, reach, f64::abs)
    }

    /// The same for a start. A negative value is likely to pass through 0 as it evolves, so it is
    /// measured against the floor.
    pub(crate) fn foreseen(start: SolvedSeries, pieces: &[Piece], reach: f64) -> Self {
        Self::measured(&[start], pieces, reach, |value| value.max(0.0))
    }

    fn measured(
        all: &[SolvedSeries],
        pieces: &[Piece],
        reach: f64,
        magnitude: fn(f64) -> f64,
    ) -> Self {
        let zeros = vec![0.0; pieces.len()];
        let mut errors = Self { total: zeros.clone(), own: zeros, beyond: 0.0 };
        for series in all {
            let sizes: Vec<f64> = (0..series.grid.len()).map(|node| series.size(node)).collect();
            let masses = masses_beyond(&series.grid, reach);
            for observable in Observable::all(6) {
                let of = flavours::coefficients(observable);
                let locals: Vec<_> =
                    (0..series.grid.pieces.len()).map(|piece| series.local(piece, &of)).collect();
                if locals.iter().all(|local| local.error == 0.0) {
                    continue;
                }
                let values =
                    locals.iter().flat_map(|local| &local.values[..series.grid.rule.len()]);
                let scale = |(&value, size): (&f64, &f64)| magnitude(value).max(FLOOR * size);
                let scales: Vec<f64> = values.zip(&sizes).map(scale).collect();
                errors.include((series, pieces), &locals, (&scales, &masses), reach);
            }
        }
        errors
    }

    pub(crate) fn worst(&self) -> f64 {
        self.total.iter().copied().fold(self.beyond, f64::max)
    }

    /// Takes in one observable. Its error at each node counts against `scales`.
    fn include(
        &mut self,
        (series, pieces): (&SolvedSeries, &[Piece]),
        locals: &[PieceValues],
        (scales, masses): (&[f64], &[f64]),
        reach: f64,
    ) {
        let grid = &series.grid;
        let integral = dot(masses, scales);
        let last = grid.nodes.partition_point(|&y| y < reach);
        let mut beyond = series.shared.relative;
        for (piece, local) in locals.iter().enumerate().filter(|(_, local)| local.error > 0.0) {
            let nodes = grid.nodes_of(piece);
            let mass: f64 = masses[nodes.clone()].iter().sum();
            let pointwise = nodes.filter(|&node| node <= last && grid.pieces[piece].low < reach);
            let least = pointwise.map(|node| scales[node]).fold(f64::INFINITY, f64::min);
            let share = |error: f64| relative(error, least).max(relative(error * mass, integral));
            let tail = grid.rule.tail(&local.values, grid.rule.len() - LANES);
            let own = if grid.pieces[piece].is_top() { local.error } else { tail };
            let whole = pieces.partition_point(|whole| whole.high <= grid.pieces[piece].low);
            self.total[whole] = self.total[whole].max(share(local.error) + series.shared.relative);
            self.own[whole] = self.own[whole].max(share(own));
            beyond += relative(local.error * mass, integral);
        }
        self.beyond = self.beyond.max(beyond);
    }
}

/// Each node's share in ∫(1−x)^power dx from the reach to x = 1, by the midpoint rule.
fn masses_beyond(grid: &Grid, reach: f64) -> Vec<f64> {
    let above = |y: f64| (grid.ln_mass_above(y.max(reach)) - grid.ln_mass_above(reach)).exp();
    let mut masses = Vec::with_capacity(grid.len());
    for (piece, ends) in grid.pieces.iter().enumerate() {
        let middles =
            grid.nodes[grid.nodes_of(piece)].windows(2).map(|pair| 0.5 * (pair[0] + pair[1]));
        let mut before = above(ends.low);
        for after in middles.chain([ends.high]).map(above) {
            masses.push(before - after);
            before = after;
        }
    }
    masses
}

/// The start's error in each piece, against all that lies there or flows in from above.
pub(crate) fn start_errors(
    series: &SolvedSeries,
    input: &Input,
    knots: &[f64],
    reach: f64,
) -> Vec<f64> {
    let grid = &series.grid;
    let sums = [Observable::GLUON, Observable::Singlet].map(flavours::coefficients);
    let mut misses: Vec<f64> = (0..grid.pieces.len())
        .map(|piece| sums.iter().map(|sum| series.local(piece, sum).error).sum())
        .collect();
    // A feature of a table can be narrow enough to slip between the nodes.
    for &y in knots.iter().filter(|&&y| y > grid.pieces[0].low) {
        let exact = input.reduced(y, grid.power);
        let miss: f64 =
            sums.iter().map(|sum| (series.at(y, sum).value - dot(sum, &exact)).abs()).sum();
        misses[grid.piece_at(y)] = misses[grid.piece_at(y)].max(miss);
    }
    let largest = |piece| grid.nodes_of(piece).map(|node| series.size(node)).fold(0.0, f64::max);
    let largest: Vec<f64> = (0..grid.pieces.len()).map(largest).collect();
    let ln_masses: Vec<f64> =
        grid.pieces.iter().map(|piece| grid.ln_mass_above(piece.low)).collect();
    let at_reach = grid.piece_at(reach);
    let error = |(piece, miss): (usize, f64)| {
        let from = piece.min(at_reach);
        let inflow = (from..grid.pieces.len())
            .map(|above| largest[above] * (ln_masses[above] - ln_masses[from]).exp());
        let weight = (ln_masses[piece] - grid.ln_mass_above(reach)).min(0.0).exp();
        relative(miss * weight, inflow.fold(0.0, f64::max))
    };
    misses.into_iter().enumerate().map(error).collect()
}
