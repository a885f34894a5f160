//! The integral over the parent's fraction u in one row of the node matrix (`eq:cheb9`).
//!
//! Its variable is the distance d = y(u) − y(x). It is cut into panels, each inside one piece and
//! short enough for one Gauss rule.

use crate::chebyshev::{LANES, MOST_NODES};
use crate::gauss::{Gauss, MOST_POINTS};
use crate::grid::{Grid, fractions};
use crate::matrix::add_product;

/// The largest ratio of a panel's ends, which keeps the pole at d = 0 at bay.
const LONGEST_RATIO: f64 = 12.0;
/// The longest panel near x = 1/2, where the kernels are singular at y = ±iπ.
const LONGEST: f64 = 3.0;
/// The most e-folds by which the factor (1−u)^power may fall within a panel.
const MOST_DECAY: f64 = 8.0;
/// After this many e-folds the rest of the integral needs no care.
const NEGLIGIBLE_DECAY: f64 = 45.0;

/// An emission that takes a parton from u to the row's x = z·u.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Emission {
    pub(super) distance: f64,
    pub(super) z: f64,
    pub(super) one_minus_z: f64,
    /// u − x, which is kT/Q.
    pub(super) gap: f64,
    /// The quadrature weight in z.
    pub(super) dz: f64,
    /// `dz` times the ratio that turns the reduced distribution at u into one at x.
    pub(super) weight: f64,
}

/// The quadrature points of a panel.
pub(super) struct Points {
    emissions: [Emission; MOST_POINTS],
    count: usize,
    /// Room for each point's interpolation shares.
    shares: [f64; MOST_POINTS * MOST_NODES],
}

impl Points {
    pub(super) fn new() -> Self {
        Self { emissions: [Emission::default(); MOST_POINTS], count: 0, shares: [0.0; _] }
    }

    #[inline(always)]
    pub(super) fn emissions(&self) -> &[Emission] {
        &self.emissions[..self.count]
    }

    #[inline(always)]
    fn push(&mut self, emission: Emission) {
        self.emissions[self.count] = emission;
        self.count += 1;
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Row {
    pub(super) y: f64,
    pub(super) x: f64,
    pub(super) one_minus_x: f64,
    pub(super) piece: usize,
    power: f64,
    /// Beyond this distance the integrand is a pure exponential, or negligible.
    end: f64,
    gauss: &'static Gauss,
}

impl Row {
    /// The rule's size follows the grid's, so that two grids also differ by their quadrature errors.
    pub(super) fn all(grid: &Grid, extra_points: usize) -> impl Iterator<Item = Self> {
        let gauss = Gauss::with_points(grid.rule.len() / 2 + extra_points);
        let top = grid.pieces[grid.pieces.len() - 1].low;
        grid.nodes.iter().enumerate().map(move |(k, &y)| {
            let (x, one_minus_x) = fractions(y);
            let end = (top - y).max(0.0) + 30.0 / (grid.power + 2.0);
            Self { y, x, one_minus_x, piece: k / grid.rule.len(), power: grid.power, end, gauss }
        })
    }

    /// The distances that `piece` spans, from 0 for the row's own.
    pub(super) fn span(&self, grid: &Grid, piece: usize) -> (f64, f64) {
        let piece = grid.pieces[piece];
        ((piece.low - self.y).max(0.0), (piece.high - self.y).min(self.end))
    }

    #[inline(always)]
    pub(super) fn emission(&self, distance: f64, step: f64) -> Emission {
        // exp_m1 is three times slower than exp, and only needed at short distances.
        let excess = if distance < 0.01 { distance.exp_m1() } else { distance.exp() - 1.0 };
        let inverse = 1.0 / (1.0 + excess);
        let shrinkage = 1.0 + self.x * excess;
        let dz = step * self.one_minus_x * inverse;
        let whole = self.power as i32;
        let ratio = if f64::from(whole) == self.power {
            (1.0 / shrinkage).powi(whole)
        } else {
            shrinkage.powf(-self.power)
        };
        Emission {
            distance,
            z: shrinkage * inverse,
            one_minus_z: self.one_minus_x * excess * inverse,
            gap: self.x * self.one_minus_x * excess / shrinkage,
            dz,
            weight: dz * ratio,
        }
    }

    /// The distance at which u − x is `gap`; infinite if u would exceed 1.
    #[inline(always)]
    pub(super) fn distance_at_gap(&self, gap: f64) -> f64 {
        (gap / (self.x * (self.one_minus_x - gap).max(0.0))).ln_1p()
    }

    /// How long a panel from `low` may be, the pole at d = 0 apart.
    pub(super) fn longest_panel(&self, grid: &Grid, piece: usize, low: f64) -> f64 {
        let y = self.y + low;
        let rate = self.power + 1.0;
        if rate * (y.max(0.0) - self.y.max(0.0) - 0.7) > NEGLIGIBLE_DECAY {
            return f64::INFINITY;
        }
        // e^y bounds u, and the length at which (1−u)^power starts to fall.
        let steep = MOST_DECAY / rate;
        let by_decay = if y < 0.0 { steep.max((steep * (-y).exp()).ln_1p()) } else { steep };
        let piece = grid.pieces[piece];
        let by_series = if piece.is_top() { 1.5 + y - piece.low } else { f64::INFINITY };
        by_decay.min(by_series).min(LONGEST + 0.5 * y.max(0.0))
    }

    /// Where the panel that starts at `low` > 0 ends, at `high` at the latest.
    pub(super) fn panel_end(&self, grid: &Grid, piece: usize, low: f64, high: f64) -> f64 {
        let length = self.longest_panel(grid, piece, low).min((LONGEST_RATIO - 1.0) * low);
        // A little stretching spares a sliver at the end.
        if low + 1.2 * length >= high { high } else { low + length }
    }

    /// The points from `low` > 0 to `high`. The last panel also takes the integral up to u = 1.
    #[inline(always)]
    pub(super) fn panel(&self, low: f64, high: f64, points: &mut Points) {
        points.count = 0;
        if high > 2.0 * low {
            for (at, step) in self.gauss.between(0.0, (high / low).ln()) {
                let distance = low * at.exp();
                points.push(self.emission(distance, step * distance));
            }
        } else {
            for (distance, step) in self.gauss.between(low, high) {
                points.push(self.emission(distance, step));
            }
        }
        if high == self.end {
            points.push(self.emission(high, 1.0 / (self.power + 1.0)));
        }
    }

    /// The points from 0 to `high`, crowded at 0 to absorb powers of ln(1−z).
    pub(super) fn first_panel(&self, grid: &Grid, high: f64, points: &mut Points) {
        points.count = 0;
        for (at, step) in Gauss::with_points(grid.rule.len() + 4).between(0.0, 1.0) {
            points.push(self.emission(high * at.powi(6), 6.0 * high * at.powi(5) * step));
        }
    }

    /// Writes the interpolation shares of `piece` at an emission, up to the returned factor.
    #[inline(always)]
    pub(super) fn shares(&self, grid: &Grid, piece: usize, distance: f64, to: &mut [f64]) -> f64 {
        grid.rule.unscaled_basis(grid.pieces[piece].local(self.y + distance), to)
    }

    /// Adds a panel's integral of `kernel` times each node's share to this row of the matrix.
    #[inline(always)]
    pub(super) fn integrate<const BLOCKS: usize>(
        &self,
        grid: &Grid,
        piece: usize,
        points: &mut Points,
        kernel: &mut impl FnMut(&Emission) -> [f64; BLOCKS],
        row: &mut [f64],
    ) {
        let Points { emissions, count, shares } = points;
        let mut weights = [[0.0; BLOCKS]; MOST_POINTS];
        let slots = shares.chunks_exact_mut(grid.rule.len()).zip(&mut weights);
        for (emission, (shares, weights)) in emissions[..*count].iter().zip(slots) {
            let factor = emission.weight * self.shares(grid, piece, emission.distance, shares);
            *weights = kernel(emission);
            weights.iter_mut().for_each(|weight| *weight *= factor);
        }
        accumulate(grid, piece, shares, &weights[..*count], row);
    }
}

/// Adds, for each block, the sum over the points of weight times share to the nodes of `piece`.
#[inline(always)]
pub(super) fn accumulate<const BLOCKS: usize>(
    grid: &Grid,
    piece: usize,
    shares: &[f64],
    weights: &[[f64; BLOCKS]],
    row: &mut [f64],
) {
    let groups = grid.rule.len() / LANES;
    let shares = shares.as_chunks::<LANES>().0;
    let row = row.as_chunks_mut::<LANES>().0;
    let place = |block, group| (block * grid.pieces.len() + piece) * groups + group;
    for group in 0..groups {
        let mut sums: [_; BLOCKS] = std::array::from_fn(|block| row[place(block, group)]);
        for (point, weights) in weights.iter().enumerate() {
            let shares = &shares[point * groups + group];
            for (sum, &weight) in sums.iter_mut().zip(weights) {
                add_product(sum, shares, &[weight; LANES]);
            }
        }
        for (block, sum) in sums.into_iter().enumerate() {
            row[place(block, group)] = sum;
        }
    }
}
