//! The solution at one scale: the fine grid's series, with the coarse grid's distance from it.

use crate::chebyshev::{MOST_NODES, dot};
use crate::flavours::{self, COMPONENTS, Components, NodeValues, column};
use crate::gauss::Gauss;
use crate::grid::{Grid, fractions};
use model::Estimate;
use std::sync::Arc;

/// A value below this share of all partons at its x is measured against that share.
pub(crate) const FLOOR: f64 = 1e-3;
/// The fine grid's error is below the two grids' distance times this, even where it falls only
/// like a power of the number of nodes.
const SAFETY: f64 = 2.0;
const ROUNDING: f64 = 3e-14;

/// Arithmetic in which errors add up as bounds do.
pub(crate) trait Bounded {
    const ZERO: Estimate = Estimate::new(0.0, 0.0);
    fn plus(self, other: Self) -> Self;
    fn times(self, factor: f64) -> Self;
}

impl Bounded for Estimate {
    fn plus(self, other: Self) -> Self {
        Self::new(self.value + other.value, self.error + other.error)
    }

    fn times(self, factor: f64) -> Self {
        Self::new(self.value * factor, self.error * factor)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct SolvedSeries {
    pub(crate) grid: Arc<Grid>,
    pub(crate) values: NodeValues,
    /// The fine values less the coarse series, at the fine nodes.
    differences: NodeValues,
    pub(crate) shared: SharedError,
    /// At each node: the least size against which the shared error counts.
    floors: Vec<f64>,
}

/// The error that both grids may have in common, which their distance does not show.
#[derive(Debug, Clone, Copy)]
pub(crate) struct SharedError {
    pub(crate) relative: f64,
    /// Beyond this y the Runge-Kutta errors are [discounted](Grid::discount).
    pub(crate) reach: f64,
    /// A discount up to this factor is covered by the margin in `relative`.
    pub(crate) covered_discount: f64,
}

impl SharedError {
    pub(crate) const NONE: Self = Self { relative: 0.0, reach: 0.0, covered_discount: 1.0 };
}

/// One observable in one piece.
pub(crate) struct PieceValues {
    pub(crate) values: [f64; MOST_NODES],
    /// A bound for the whole piece: the distance at one point may vanish by chance.
    pub(crate) error: f64,
    /// Whether it holds a gluon or a sea, which take over the errors of larger partons.
    is_radiated: bool,
}

impl SolvedSeries {
    pub(crate) fn new(
        (grid, values): (&Arc<Grid>, NodeValues),
        (coarse_grid, coarse): (&Grid, &NodeValues),
        shared: SharedError,
    ) -> Self {
        let shares: Vec<_> =
            grid.rule.nodes().iter().map(|&at| coarse_grid.rule.basis(at)).collect();
        let mut differences = values.clone();
        for (component, differences) in
            differences.as_mut_slice().chunks_exact_mut(grid.len()).enumerate()
        {
            let pieces = column(coarse, component).chunks_exact(coarse_grid.rule.len());
            for (differences, coarse) in differences.chunks_exact_mut(shares.len()).zip(pieces) {
                if coarse.iter().any(|&value| value != 0.0) {
                    for (difference, shares) in differences.iter_mut().zip(&shares) {
                        *difference -= dot(shares, coarse);
                    }
                }
            }
        }
        let floor = |(node, &y): (usize, &f64)| {
            let discount = (grid.discount(y, shared.reach) / shared.covered_discount).max(1.0);
            FLOOR * discount * flavours::size(|component| values[(node, component)])
        };
        let floors = grid.nodes.iter().enumerate().map(floor).collect();
        Self { grid: Arc::clone(grid), values, differences, shared, floors }
    }

    pub(crate) fn local(&self, piece: usize, coefficients: &Components) -> PieceValues {
        let nodes = self.grid.nodes_of(piece);
        let (mut values, mut differences) = ([0.0; MOST_NODES], [0.0; MOST_NODES]);
        let (mut largest_part, mut is_radiated) = (0.0f64, false);
        for component in (0..COMPONENTS).filter(|&component| coefficients[component] != 0.0) {
            let own = column(&self.values, component)[nodes.clone()].iter();
            let own = own.zip(&column(&self.differences, component)[nodes.clone()]);
            for (node, (value, difference)) in own.enumerate() {
                values[node] += coefficients[component] * value;
                differences[node] += coefficients[component] * difference;
                largest_part = largest_part.max(value.abs());
                is_radiated |= *value != 0.0 && (component == 0 || component % 2 == 1);
            }
        }
        let largest =
            |values: &[f64]| values.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
        let mut error = SAFETY * largest(&differences) + ROUNDING * largest_part;
        if self.grid.pieces[piece].is_top() {
            // No polynomial follows a power of 1 − x all the way to x = 1.
            error += SAFETY * largest(&values.map(|value| value - values[0])[..nodes.len()]);
        }
        PieceValues { values, error, is_radiated }
    }

    /// The reduced distribution at `y`.
    pub(crate) fn at(&self, y: f64, coefficients: &Components) -> Estimate {
        let piece = self.grid.piece_at(y);
        self.within(piece, &self.local(piece, coefficients), y)
    }

    pub(crate) fn within(&self, piece: usize, local: &PieceValues, y: f64) -> Estimate {
        let value = self.grid.rule.interpolate(&local.values, self.grid.pieces[piece].local(y));
        let nodes = self.grid.nodes_of(piece);
        let below = self.grid.nodes[nodes.clone()].partition_point(|&node| node < y);
        let floor =
            if local.is_radiated { self.floors[nodes.start + below.max(1) - 1] } else { 0.0 };
        Estimate::new(value, local.error + self.shared.relative * value.abs().max(floor))
    }

    /// Each reduced component at `y`, without its error.
    pub(crate) fn components(&self, y: f64) -> Components {
        let piece = self.grid.piece_at(y);
        let shares = self.grid.rule.basis(self.grid.pieces[piece].local(y));
        std::array::from_fn(|own| {
            dot(&shares, &column(&self.values, own)[self.grid.nodes_of(piece)])
        })
    }

    /// The sum of the sizes of all partons at a node.
    pub(crate) fn size(&self, node: usize) -> f64 {
        flavours::size(|component| self.values[(node, component)])
    }

    /// ∫ x^exponent · x·f dx between two values of y.
    pub(crate) fn integral(&self, low: f64, high: f64, exponent: f64, of: &Components) -> Estimate {
        self.integral_with((low, high), exponent, of, |own| own)
    }

    /// ∫|x·f| dx over the grid.
    pub(crate) fn absolute_momentum(&self, of: &Components) -> Estimate {
        let all = (self.grid.pieces[0].low, f64::INFINITY);
        self.integral_with(all, 0.0, of, |own| Estimate::new(own.value.abs(), own.error))
    }

    fn integral_with(
        &self,
        (low, high): (f64, f64),
        exponent: f64,
        of: &Components,
        function: fn(Estimate) -> Estimate,
    ) -> Estimate {
        let mut sum = Estimate::ZERO;
        for piece in self.grid.piece_at(low)..=self.grid.piece_at(high) {
            let ends = self.grid.pieces[piece];
            let from = if piece == 0 { low } else { low.max(ends.low) };
            let local = self.local(piece, of);
            let measure = Measure { exponent, power: self.grid.power, points: 16 };
            let at = |y| function(self.within(piece, &local, y));
            sum = sum.plus(measure.integrate(from, high.min(ends.high), at));
        }
        sum
    }
}

/// The weight x^exponent (1−x)^power dx, which turns a reduced distribution into an integral.
pub(crate) struct Measure {
    pub(crate) exponent: f64,
    pub(crate) power: f64,
    pub(crate) points: usize,
}

impl Measure {
    /// Integrates a function that is smooth from `low` to `high`, and constant towards y = ∞.
    pub(crate) fn integrate(&self, low: f64, high: f64, of: impl Fn(f64) -> Estimate) -> Estimate {
        let mut sum = Estimate::ZERO;
        self.for_each_point(low, high, |y, step| {
            let (x, rest) = fractions(y);
            sum = sum.plus(
                of(y).times(step * x.powf(self.exponent + 1.0) * rest.powf(self.power + 1.0)),
            );
        });
        sum
    }

    /// Visits the y and the dy of the quadrature points.
    pub(crate) fn for_each_point(&self, mut low: f64, high: f64, mut visit: impl FnMut(f64, f64)) {
        let end =
            if high.is_finite() { high } else { low.max(0.0) + 36.0 / (self.power + 1.0).max(1.0) };
        if !high.is_finite() {
            visit(end, 1.0 / (self.power + 1.0));
        }
        while low < end {
            let (x, rest) = fractions(low);
            let rate = (self.exponent + 1.0).abs() * rest + (self.power + 1.0) * (4.0 * x).min(1.0);
            let next = end.min(low + (8.0 / rate).min(2.0));
            Gauss::with_points(self.points).between(low, next).for_each(|(y, step)| visit(y, step));
            low = next;
        }
    }
}
