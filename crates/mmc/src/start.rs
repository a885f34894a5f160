//! Draws starting partons above x_min. Those below it never come back, since x only falls.
//!
//! Positions are odds, (1−x)/x, which keep their precision at both ends of the range.

use crate::chain::Walker;
use crate::choice::{locate, size};
use crate::streams::Uniforms;
use model::{Parton, Problem, Start};

const CELLS: usize = 1024;
/// See [`last_cell`].
const LAST_CELL: f64 = 1e-4;

pub(crate) fn odds(x: f64) -> f64 {
    (1.0 - x) / x
}

/// The odds at which the cell at x = 1 ends: `share` of those of the last bin's lower edge, or
/// fewer if the start has a peak at x = 1 that is narrower still.
pub(crate) fn last_cell(problem: &Problem, share: f64) -> f64 {
    let powers =
        problem.start().terms().unwrap_or_default().iter().map(|(_, term)| term.parameters()[1]);
    let peak = (1.0 / powers.fold(0.0, f64::max)).max(1e-12);
    share * odds(problem.bins().edges()[problem.bins().count() - 1]).min(peak).min(1.0)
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

    /// The odds at `fraction` of a cell, and their derivative.
    #[inline]
    fn position(&self, [low, high]: [f64; 2], fraction: f64) -> (f64, f64) {
        if low == 0.0 {
            // The density is flat in `fraction` long before the odds underflow.
            let fraction = fraction.max(1e-200f64.powf(1.0 / self.power));
            let odds = high * fraction.powf(self.power);
            (odds, self.power * odds / fraction)
        } else {
            (low + fraction * (high - low), high - low)
        }
    }

    /// The odds at `fraction` of a cell, and each parton's momentum per unit of that fraction.
    #[inline]
    pub(crate) fn at(&self, cell: [f64; 2], fraction: f64) -> (f64, [f64; Parton::COUNT]) {
        self.at_with(cell, fraction, |x, one_minus_x| self.start.all_xf(x, one_minus_x))
    }

    /// The same with another function of x and 1 − x in place of the start's x·f.
    #[inline]
    pub(crate) fn at_with(
        &self,
        cell: [f64; 2],
        fraction: f64,
        all_xf: impl FnOnce(f64, f64) -> [f64; Parton::COUNT],
    ) -> (f64, [f64; Parton::COUNT]) {
        let (odds, stretch) = self.position(cell, fraction);
        let x = 1.0 / (1.0 + odds);
        (odds, all_xf(x, odds * x).map(|xf| xf * x * x * stretch))
    }
}

/// Unweighted starts, drawn from Σ |x·f|.
///
/// In each narrow cell, each parton has a flat floor that is drawn without evaluating the start. The
/// little that lies above the floors is drawn by rejection.
#[derive(Debug, Clone)]
pub(crate) struct Starts {
    density: StartDensity,
    t: f64,
    cells: Vec<StartCell>,
    /// The floors and the rest of every cell, with Walker's alias table to choose among them.
    pieces: Vec<AliasSlot>,
    /// The momentum of all pieces, rejected draws included.
    total: f64,
    acceptance: f64,
}

#[derive(Debug, Clone)]
struct StartCell {
    bounds: [f64; 2],
    floors: [f64; Parton::COUNT],
    /// A bound on what lies above the floors.
    rest: f64,
}

#[derive(Debug, Clone, Copy)]
struct AliasSlot {
    cell: u16,
    /// Whose floor this is; `None` for the rest.
    parton: Option<Parton>,
    negative: bool,
    alias: u32,
    threshold: f64,
}

impl StartCell {
    /// The cell, and roughly the momentum above its floors.
    fn new(density: &StartDensity, bounds: [f64; 2]) -> (Self, f64) {
        let probes = [1e-9, 0.5, 1.0].map(|fraction| density.at(bounds, fraction).1);
        let floors = std::array::from_fn(|parton| {
            let [a, b, c] = probes.map(|probe| probe[parton]);
            0.9999 * (a.min(b).min(c).max(0.0) + a.max(b).max(c).min(0.0))
        });
        let mut cell = Self { bounds, floors, rest: 0.0 };
        let [low, middle, high] = probes.map(|probe| size(&cell.above_floors(probe)));
        cell.rest = 1.1 * low.max(middle).max(high);
        (cell, (low + 4.0 * middle + high) / 6.0)
    }

    fn above_floors(&self, momenta: [f64; Parton::COUNT]) -> [f64; Parton::COUNT] {
        std::array::from_fn(|parton| momenta[parton] - self.floors[parton])
    }
}

impl Starts {
    pub(crate) fn new(problem: &Problem) -> Self {
        let (density, bins) = (StartDensity::new(problem.start()), problem.bins());
        let (low, high) = (last_cell(problem, LAST_CELL), odds(bins.x_min()));
        let edge = |index: usize| match index {
            0 => 0.0,
            _ => high * (low / high).powf((CELLS - index) as f64 / (CELLS - 1) as f64),
        };
        let (mut cells, above): (Vec<StartCell>, Vec<f64>) = (0..CELLS)
            .map(|index| StartCell::new(&density, [edge(index), edge(index + 1)]))
            .unzip();
        let momentum =
            cells.iter().zip(above).map(|(cell, above)| size(&cell.floors) + above).sum::<f64>();

        let mut pieces = Vec::new();
        for (index, cell) in cells.iter_mut().enumerate() {
            // No cell is closed, in case the start is zero only where it was probed.
            cell.rest = cell.rest.max(1e-12 * momentum).max(f64::MIN_POSITIVE);
            let floors =
                Parton::active(6).map(Some).zip(cell.floors).filter(|(_, floor)| *floor != 0.0);
            for (parton, height) in floors.chain([(None, cell.rest)]) {
                let alias = pieces.len() as u32;
                pieces.push(AliasSlot {
                    cell: index as u16,
                    parton,
                    negative: height < 0.0,
                    alias,
                    threshold: height.abs(),
                });
            }
        }
        let total = link_aliases(&mut pieces);
        Self {
            density,
            t: problem.start().q().ln(),
            cells,
            pieces,
            total,
            acceptance: momentum / total,
        }
    }

    /// The size of a start's weight.
    pub(crate) fn weight(&self) -> f64 {
        self.total
    }

    /// The share of draws that are not rejected.
    pub(crate) fn acceptance(&self) -> f64 {
        self.acceptance
    }

    /// One event's start, or `None` for the few that are rejected, which count as events too.
    ///
    /// The mean weight is the momentum above x_min. All weights have one size, unless the start
    /// has a spike between the points at which it was probed.
    #[inline]
    pub(crate) fn draw(&self, random: &mut impl Uniforms) -> Option<Walker> {
        let position = random.uniform() * self.pieces.len() as f64;
        let index = (position as u32).min(self.pieces.len() as u32 - 1);
        let first = &self.pieces[index as usize];
        let own = position - f64::from(index) < first.threshold;
        let piece = &self.pieces[std::hint::select_unpredictable(own, index, first.alias) as usize];
        let cell = &self.cells[usize::from(piece.cell)];
        let (odds, parton, factor) = match piece.parton {
            Some(parton) => (
                self.density.position(cell.bounds, random.uniform()).0,
                parton,
                if piece.negative { -1.0 } else { 1.0 },
            ),
            None => {
                let (odds, momenta) = self.density.at(cell.bounds, random.uniform());
                let above = cell.above_floors(momenta);
                let bound = cell.rest.max(size(&above));
                let (index, _) = locate(&above, bound * random.uniform())?;
                (odds, Parton::from_index(index)?, (bound / cell.rest).copysign(above[index]))
            }
        };
        Some(Walker { t: self.t, x: 1.0 / (1.0 + odds), parton, weight: self.total * factor })
    }
}

/// Turns the pieces' heights, held in their thresholds, into an alias table. Returns their sum.
fn link_aliases(pieces: &mut [AliasSlot]) -> f64 {
    let (total, count) = (pieces.iter().map(|piece| piece.threshold).sum::<f64>(), pieces.len());
    pieces.iter_mut().for_each(|piece| piece.threshold = piece.threshold / total * count as f64);
    let (mut small, mut large): (Vec<usize>, Vec<usize>) =
        (0..count).partition(|&index| pieces[index].threshold < 1.0);
    while let (Some(short), Some(&tall)) = (small.pop(), large.last()) {
        pieces[short].alias = tall as u32;
        pieces[tall].threshold -= 1.0 - pieces[short].threshold;
        if pieces[tall].threshold < 1.0 {
            small.extend(large.pop());
        }
    }
    total
}
