//! One term of the kernel in every block, as short polynomials in ζ = ln(z/(1−z)).
//!
//! A matrix needs it at some ten thousand points, and a table is ten times quicker than two loops.

use super::polynomial;
use super::row::EmissionGroup;
use crate::blocks::block;
use crate::grid::fractions;
use crate::lanes::{LANES, Lanes, dispatch};
use model::splitting::{Channel, Matching, SplittingFunctions};

/// The functions are singular at ζ = ±iπ, so in cells of width 1/2 this many terms leave 1e-13.
const TERMS: usize = 10;
/// Beyond this |ζ| they are close to polynomials, and cells have the width 2.
const FAR: f64 = 12.0;

type Blocks = [f64; 2 * LANES];

/// P(z) = pole/(1−z)₊ + regular(z) + delta·δ(1−z).
#[derive(Debug)]
pub(super) struct SplittingTable {
    pub(super) blocks: usize,
    pub(super) poles: Blocks,
    pub(super) deltas: Blocks,
    /// The place at which the first cell begins.
    origin: f64,
    /// z·regular(z), for the first four blocks and for the others.
    cells: Vec<[[Lanes; TERMS]; 2]>,
}

/// Combines a quantity of each channel into the blocks, for a sea of `nf` flavours.
fn arrange(nf: u8, blocks: usize, of: impl Fn(Channel) -> f64) -> Blocks {
    let total = |channel: Channel| channel.multiplicity(nf) * of(channel);
    let (same, anti) = (of(Channel::QuarkToQuark), of(Channel::QuarkToAntiquark));
    let mut all = Blocks::default();
    all[block::GG] = of(Channel::GluonToGluon);
    all[block::GQ] = of(Channel::QuarkToGluon);
    all[block::QG] = total(Channel::GluonToQuark);
    all[block::QQ] = same + anti + total(Channel::QuarkToSea);
    all[block::PLUS] = same + anti;
    all[block::MINUS] = same - anti;
    if blocks == block::ALL {
        all[block::VALENCE] = same - anti + total(Channel::QuarkToValence);
    }
    all
}

/// Rises by 1 in each cell.
#[inline(always)]
fn place(zeta: Lanes) -> Lanes {
    (zeta * 2.0).min(zeta * 0.5 + 1.5 * FAR).max(zeta * 0.5 - 1.5 * FAR)
}

/// The inverse of [`place`].
fn zeta(place: f64) -> f64 {
    (0.5 * place).max(2.0 * place - 3.0 * FAR).min(2.0 * place + 3.0 * FAR)
}

impl SplittingTable {
    pub(super) fn of_splitting(
        p: &SplittingFunctions,
        nf: u8,
        blocks: usize,
        range: [f64; 2],
    ) -> Self {
        let (poles, deltas) = (|channel| p.pole(channel), |channel| p.delta(channel));
        Self::new((nf, blocks), [&poles, &deltas], &|own, z, rest| p.regular(own, z, rest), range)
    }

    /// What the singlet gains beyond the light quarks goes to one flavour, the new one.
    pub(super) fn of_matching(m: &Matching, range: [f64; 2]) -> Self {
        let (poles, deltas) = (|channel| m.pole(channel), |channel| m.delta(channel));
        let regular = |channel, z, rest| m.regular(channel, z, rest);
        Self::new((1, block::AT_NLO), [&poles, &deltas], &regular, range)
    }

    /// Beyond the `range` of ζ, the regular part is taken at its nearer end.
    fn new(
        (nf, blocks): (u8, usize),
        singular: [&dyn Fn(Channel) -> f64; 2],
        regular: &dyn Fn(Channel, f64, f64) -> f64,
        range: [f64; 2],
    ) -> Self {
        let [poles, deltas] = singular.map(|part| arrange(nf, blocks, part));
        let [origin, last] = range.map(|end| place(Lanes::splat(end)).0[0].floor());
        let nodes = polynomial::nodes::<TERMS>();
        let cell = |index: usize| {
            let values = nodes.map(|node| {
                let (z, rest) = fractions(zeta(origin + index as f64 + 0.5 * (1.0 + node)));
                arrange(nf, blocks, |channel| z * regular(channel, z, rest))
            });
            let half = |first: usize| values.map(|all| Lanes::each(|lane| all[first + lane]));
            [0, LANES].map(|first| polynomial::through(&nodes, half(first)))
        };
        let cells = (0..=(last - origin) as usize).map(cell).collect();
        Self { blocks, poles, deltas, origin, cells }
    }
}

dispatch! {
    /// Writes each emission's weight times z·P(z), block by block. The groups lie `stride` apart.
    pub(super) fn weigh(table: &SplittingTable, all: &[EmissionGroup], to: &mut [Lanes], stride: usize) {
        let highest = Lanes::splat(table.cells.len() as f64 - 1e-9);
        for (group, emissions) in all.iter().enumerate() {
            let places = (place(emissions.zeta) - table.origin).max(Lanes::ZERO).min(highest);
            let indices = places.0.map(|place| place as i32);
            let at = (places - Lanes(indices.map(f64::from))) * 2.0 - 1.0;
            let cells = indices.map(|index| &table.cells[index as usize]);
            let to = &mut to[group * stride..][..table.blocks];
            for (half, to) in to.chunks_mut(LANES).enumerate() {
                let mut sums = [Lanes::ZERO; LANES];
                for term in (0..TERMS).rev() {
                    for point in 0..LANES {
                        sums[point] = sums[point] * at.0[point] + cells[point][half & 1][term];
                    }
                }
                // This keeps the compiler from transposing every term, instead of their sums.
                let sums = std::hint::black_box(sums);
                for (lane, to) in to.iter_mut().enumerate() {
                    let pole = emissions.odds * table.poles[half * LANES + lane];
                    *to = (Lanes::each(|point| sums[point].0[lane]) + pole) * emissions.weight;
                }
            }
        }
    }
}
