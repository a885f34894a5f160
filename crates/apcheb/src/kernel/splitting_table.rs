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
/// So many leave 1e-10.
const FEW_TERMS: usize = 8;
/// Beyond this |ζ| they are close to polynomials, and cells have the width 2.
const FAR: f64 = 12.0;

type Blocks = [f64; 2 * LANES];

/// Where a table must hold, and how well.
#[derive(Clone, Copy)]
pub(super) struct TableRange {
    pub(super) zetas: [f64; 2],
    pub(super) has_few_terms: bool,
}

/// P(z) = pole/(1−z)₊ + regular(z) + delta·δ(1−z).
#[derive(Debug)]
pub(super) struct SplittingTable {
    pub(super) blocks: usize,
    pub(super) poles: Blocks,
    pub(super) deltas: Blocks,
    /// The place at which the first cell begins.
    origin: f64,
    has_few_terms: bool,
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
        range: TableRange,
    ) -> Self {
        let (poles, deltas) = (|channel| p.pole(channel), |channel| p.delta(channel));
        Self::new((nf, blocks), [&poles, &deltas], &|own, z, rest| p.regular(own, z, rest), range)
    }

    /// What the singlet gains beyond the light quarks goes to one flavour, the new one.
    pub(super) fn of_matching(m: &Matching, range: TableRange) -> Self {
        let (poles, deltas) = (|channel| m.pole(channel), |channel| m.delta(channel));
        let regular = |channel, z, rest| m.regular(channel, z, rest);
        Self::new((1, block::AT_NLO), [&poles, &deltas], &regular, range)
    }

    /// Beyond the `range` of ζ, the regular part is taken at its nearer end.
    fn new(
        (nf, blocks): (u8, usize),
        singular: [&dyn Fn(Channel) -> f64; 2],
        regular: &dyn Fn(Channel, f64, f64) -> f64,
        range: TableRange,
    ) -> Self {
        let [poles, deltas] = singular.map(|part| arrange(nf, blocks, part));
        let [origin, last] = range.zetas.map(|end| place(Lanes::splat(end)).0[0].floor());
        let blocks_at = |place: f64| {
            let (z, rest) = fractions(zeta(place));
            arrange(nf, blocks, |channel| z * regular(channel, z, rest))
        };
        let places = (origin, (last - origin) as usize + 1);
        let has_few_terms = range.has_few_terms;
        let cells = if has_few_terms {
            fit::<FEW_TERMS>(places, &blocks_at)
        } else {
            fit::<TERMS>(places, &blocks_at)
        };
        Self { blocks, poles, deltas, origin, has_few_terms, cells }
    }
}

/// The polynomials of `count` cells from the place `origin` on.
fn fit<const USED: usize>(
    (origin, count): (f64, usize),
    blocks_at: &dyn Fn(f64) -> Blocks,
) -> Vec<[[Lanes; TERMS]; 2]> {
    let nodes = polynomial::nodes::<USED>();
    let mut cells = vec![[[Lanes::ZERO; TERMS]; 2]; count];
    for (index, halves) in cells.iter_mut().enumerate() {
        let values = nodes.map(|node| blocks_at(origin + index as f64 + 0.5 * (1.0 + node)));
        for (terms, first) in halves.iter_mut().zip([0, LANES]) {
            let half = values.map(|all| Lanes::each(|lane| all[first + lane]));
            terms[..USED].copy_from_slice(&polynomial::through(&nodes, half));
        }
    }
    cells
}

/// The polynomial of each of four points, by Horner's rule.
#[inline(always)]
fn evaluate<const USED: usize>(terms: [&[Lanes; TERMS]; LANES], at: Lanes) -> [Lanes; LANES] {
    let mut sums = [terms[0][USED - 1], terms[1][USED - 1], terms[2][USED - 1], terms[3][USED - 1]];
    for term in (0..USED - 1).rev() {
        for point in 0..LANES {
            sums[point] = sums[point] * at.0[point] + terms[point][term];
        }
    }
    sums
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
                let of = |point: usize| &cells[point][half & 1];
                let terms = [of(0), of(1), of(2), of(3)];
                let sums = if table.has_few_terms { evaluate::<FEW_TERMS>(terms, at) } else { evaluate::<TERMS>(terms, at) };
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
