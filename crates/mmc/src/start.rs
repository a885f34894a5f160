//! Draws starting partons above x_min. Those below it never come back, since x only falls.
//!
//! Positions are odds, (1−x)/x, which keep their precision at both ends of the range.

use crate::chain::{Uniforms, Walker};
use model::{Parton, Problem, Start};

const CELLS: usize = 4096;
/// The cell at x = 1 reaches to this share of the odds of the last bin's lower edge.
const LAST_CELL: f64 = 1e-4;

pub(crate) fn odds(x: f64) -> f64 {
    (1.0 - x) / x
}

/// The start, as a density over a cell of odds.
#[derive(Debug, Clone)]
pub(crate) struct StartDensity {
    start: Start,
    /// The cell at x = 1 is mapped by this power, which tames a term that diverges there.
    power: f64,
}

impl StartDensity {
    pub(crate) fn new(start: &Start) -> Self {
        let powers = start.terms().unwrap_or_default().iter().map(|(_, term)| term.parameters()[2]);
        Self { start: start.clone(), power: 1.0 / (1.0 + powers.fold(0.0, f64::min)) }
    }

    /// The odds at `fraction` of a cell, and each parton's momentum per unit of that fraction.
    #[inline]
    pub(crate) fn at(&self, [low, high]: [f64; 2], fraction: f64) -> (f64, [f64; Parton::COUNT]) {
        let (odds, stretch) = if low == 0.0 {
            // The density is flat in `fraction` long before the odds underflow.
            let fraction = fraction.max(1e-200f64.powf(1.0 / self.power));
            let odds = high * fraction.powf(self.power);
            (odds, self.power * odds / fraction)
        } else {
            (low + fraction * (high - low), high - low)
        };
        let x = 1.0 / (1.0 + odds);
        (odds, self.start.all_xf(x, odds * x).map(|xf| xf * x * x * stretch))
    }
}

/// Unweighted starts, by rejection under a step function that follows Σ |x·f|.
#[derive(Debug, Clone)]
pub(crate) struct Starts {
    density: StartDensity,
    t: f64,
    edges: Vec<f64>,
    /// The integral of the step function up to each edge.
    cumulative: Vec<f64>,
    /// ∫ Σ|x·f| dx above x_min.
    momentum: f64,
}

impl Starts {
    pub(crate) fn new(problem: &Problem) -> Self {
        let (density, bins) = (StartDensity::new(problem.start()), problem.bins());
        let (low, high) = (LAST_CELL * odds(bins.edges()[bins.count() - 1]), odds(bins.x_min()));
        let edge =
            |index: usize| high * (low / high).powf((CELLS - index) as f64 / (CELLS - 1) as f64);
        let edges: Vec<f64> = [0.0].into_iter().chain((1..=CELLS).map(edge)).collect();

        let probe = |cell: &[f64]| {
            [1e-9, 0.5, 1.0].map(|fraction| size(&density.at([cell[0], cell[1]], fraction).1))
        };
        let probes: Vec<[f64; 3]> = edges.windows(2).map(probe).collect();
        let momentum =
            probes.iter().map(|[low, middle, high]| (low + 4.0 * middle + high) / 6.0).sum();
        let heights: Vec<f64> =
            probes.iter().map(|[low, middle, high]| 1.001 * low.max(*middle).max(*high)).collect();
        // No cell is closed, in case the start is zero only where it was probed.
        let floor = (1e-12 * heights.iter().sum::<f64>()).max(f64::MIN_POSITIVE);
        let mut cumulative = vec![0.0];
        for height in heights {
            cumulative.push(cumulative[cumulative.len() - 1] + height.max(floor));
        }
        Self { density, t: problem.start().q().ln(), edges, cumulative, momentum }
    }

    /// The share of draws that are not rejected.
    pub(crate) fn acceptance(&self) -> f64 {
        self.momentum / self.cumulative[CELLS]
    }

    /// One event's start, or `None` for the few that are rejected, which count as events too.
    ///
    /// The mean weight is the momentum above x_min. All weights have one size, unless the start
    /// rises above the step function.
    pub(crate) fn draw(&self, random: &mut impl Uniforms) -> Option<Walker> {
        let total = self.cumulative[CELLS];
        let position = total * random.uniform();
        let cell = self.cumulative[1..CELLS].partition_point(|&sum| sum <= position);
        let height = self.cumulative[cell + 1] - self.cumulative[cell];
        let (odds, momenta) =
            self.density.at([self.edges[cell], self.edges[cell + 1]], random.uniform());
        let bound = height.max(size(&momenta));
        let (index, momentum) = pick(&momenta, bound * random.uniform())?;
        let weight = (total * (bound / height)).copysign(momentum);
        Some(Walker {
            t: self.t,
            x: 1.0 / (1.0 + odds),
            parton: Parton::from_index(index)?,
            weight,
        })
    }
}

/// The sum of the sizes of signed shares.
#[inline]
pub(crate) fn size(shares: &[f64]) -> f64 {
    shares.iter().map(|share| share.abs()).sum()
}

/// The index and value of the share in which `position` falls, when their sizes are laid end to end.
#[inline]
pub(crate) fn pick(shares: &[f64], mut position: f64) -> Option<(usize, f64)> {
    shares.iter().copied().enumerate().find(|(_, share)| {
        position -= share.abs();
        position < 0.0
    })
}
