//! The terms of A_ki(t) that are rebuilt at every Runge-Kutta stage (`eq:num18`):
//!
//! - the real term ∫dz K(t, x/z, z)·F(x/z) (`eq:num13`), as a matrix;
//! - the virtual rate V(t, x) = Σ ∫dz z·K(t, x, z) (`eq:kernv`, `eq:num16`) of gluons and of quarks.

use super::emission_law::{Dressed, Moment};
use super::quadrature::{Quadrature, accumulate};
use super::row::Row;
use super::splitting_table::SplittingTable;
use super::stretch::{Points, Stretch, lay_out};
use crate::grid::Grid;
use crate::lanes::{LANES, Lanes, dispatch};
use crate::matrix::{NodeMatrix, block};

/// Memory that one leg of the evolution hands on to the next.
#[derive(Debug, Default)]
pub(crate) struct Workspace {
    kept: Points,
    fresh: Points,
    /// Those of the virtual term, then those of each row.
    stretches: Vec<Stretch>,
    pub(super) real: NodeMatrix,
    /// Of gluons and of quarks, at each node.
    pub(super) virtual_rates: [Vec<f64>; 2],
}

pub(super) struct EmissionTerms<'a> {
    rules: Quadrature<'a>,
    tables: &'a [SplittingTable],
    rows: Vec<Row>,
    /// Where the stretches of each row begin, and where those of the last one end.
    firsts: Vec<usize>,
    pub(super) space: &'a mut Workspace,
}

impl<'a> EmissionTerms<'a> {
    /// For the times up to the moment `last`. A term that is left out is 0.
    pub(super) fn new(
        (grid, tables): (&'a Grid, &'a [SplittingTable]),
        last: &Moment,
        [has_real, has_virtual]: [bool; 2],
        space: &'a mut Workspace,
    ) -> Self {
        let Workspace { kept, stretches, real, virtual_rates, .. } = space;
        kept.clear();
        stretches.clear();
        real.reshape(grid, block::COUNTS[tables.len() - 1]);
        *virtual_rates = [0; 2].map(|_| vec![0.0; grid.len()]);
        let mut rules = Quadrature::new(grid);
        if has_virtual {
            lay_out(&Row::VIRTUAL, &last.leaving(0.0), (&mut rules, tables), kept, stretches);
        }
        let rows: Vec<_> = (0..grid.len()).map(|k| Row::new(grid, k)).collect();
        let mut firsts = vec![stretches.len()];
        for row in &rows {
            if has_real {
                lay_out(row, last, (&mut rules, tables), kept, stretches);
            }
            firsts.push(stretches.len());
        }
        Self { rules, tables, rows, firsts, space }
    }

    pub(super) fn rebuild(&mut self, now: &Moment) {
        if self.tables.len() == 1 {
            real_term::<{ block::AT_LO }>(self, now);
            virtual_rates::<{ block::AT_LO }>(self, now);
        } else {
            real_term::<{ block::AT_NLO }>(self, now);
            virtual_rates::<{ block::AT_NLO }>(self, now);
        }
    }
}

/// The Gauss panels of an open stretch: its kept one, or fresh ones in turn.
struct Panels<'a> {
    stretch: &'a Stretch,
    row: &'a Row,
    now: &'a Moment<'a>,
    /// The hardness up to which it is done; `None` before the kept panel.
    done: Option<f64>,
}

impl<'a> Panels<'a> {
    #[inline(always)]
    fn new(stretch: &'a Stretch, is_kept: bool, row: &'a Row, now: &'a Moment) -> Self {
        Self { stretch, row, now, done: (!is_kept).then(|| stretch.opening(row, now)) }
    }

    /// The groups of the next panel, and its shares.
    #[inline(always)]
    fn next<'b>(
        &mut self,
        (rules, tables): (&mut Quadrature, &[SplittingTable]),
        (kept, fresh): (&'b Points, &'b mut Points),
    ) -> Option<(&'b [Lanes], &'b [Lanes])> {
        let stretch = self.stretch;
        let Some(low) = self.done.replace(f64::INFINITY) else {
            return Some((&kept.groups[stretch.groups.clone()], &kept.shares[stretch.shares?..]));
        };
        if low == f64::INFINITY {
            return None;
        }
        let high = stretch.fresh_end(rules, self.row, self.now, low)?;
        self.done = Some(high);
        fresh.clear();
        fresh.add_panel((rules, tables), (self.row, stretch.piece), (low, high));
        Some((&fresh.groups, &fresh.shares))
    }
}

dispatch! {
    fn real_term<const BLOCKS: usize>(terms: &mut EmissionTerms, now: &Moment) {
        let EmissionTerms { rules, tables, rows, firsts, space } = terms;
        let Workspace { kept, fresh, stretches, real, .. } = space;
        let (pieces, groups) = (rules.grid.pieces.len(), rules.grid.rule.len() / LANES);
        let mut dressed = Dressed::<BLOCKS>::ZERO;
        for (strip, rows) in rows.chunks_exact(LANES).enumerate() {
            let open: [&[Stretch]; LANES] = std::array::from_fn(|lane| {
                let k = strip * LANES + lane;
                let all = &stretches[firsts[k]..firsts[k + 1]];
                &all[all.iter().take_while(|own| !own.is_open(now)).count()..]
            });
            let lowest = open.iter().flat_map(|own| own.first()).map(|own| own.piece).min();
            let place = |piece: usize| (piece - rows[0].piece) * groups;
            let (skipped, length) = (place(lowest.unwrap_or(pieces)), place(pieces));
            real.skipped[strip] = skipped;
            for (lane, (row, open)) in rows.iter().zip(open).enumerate() {
                let elements = real.row_mut(strip * LANES + lane);
                let mut written = skipped;
                for stretch in open {
                    let (place, is_kept) = (place(stretch.piece), stretch.is_kept(now));
                    let is_distant = is_kept && stretch.shares.is_none();
                    clear::<BLOCKS>(elements, written, if is_distant { place } else { place + groups });
                    written = place + groups;
                    if is_distant {
                        let nodes = now.dress(&kept.groups[stretch.groups.clone()], &mut dressed);
                        for (index, blocks) in nodes.iter().enumerate() {
                            for (block, &value) in blocks.iter().enumerate() {
                                elements[block * length + place + index] = value;
                            }
                        }
                        continue;
                    }
                    let mut panels = Panels::new(stretch, is_kept, row, now);
                    while let Some((points, shares)) = panels.next((rules, tables), (kept, fresh)) {
                        accumulate(now.dress(points, &mut dressed), shares, (place, groups), elements);
                    }
                }
                clear::<BLOCKS>(elements, written, length);
            }
        }
    }
}

#[inline(always)]
fn clear<const BLOCKS: usize>(row: &mut [Lanes], from: usize, to: usize) {
    let length = row.len() / BLOCKS;
    for group in from..to {
        (0..BLOCKS).for_each(|block| row[block * length + group] = Lanes::ZERO);
    }
}

dispatch! {
    fn virtual_rates<const BLOCKS: usize>(terms: &mut EmissionTerms, now: &Moment) {
        let EmissionTerms { rules, tables, rows, firsts, space } = terms;
        let Workspace { kept, fresh, stretches, virtual_rates: [gluon, quark], .. } = space;
        let (depends_on_x, mut dressed) = (now.depends_on_u(), Dressed::<BLOCKS>::ZERO);
        for (k, row) in rows.iter().enumerate() {
            if k > 0 && !depends_on_x {
                (gluon[k], quark[k]) = (gluon[0], quark[0]);
                continue;
            }
            let now = &now.leaving(row.ln_x);
            let mut sums = [Lanes::ZERO; 2];
            for stretch in stretches[..firsts[0]].iter().filter(|own| own.is_open(now)) {
                let mut panels = Panels::new(stretch, stretch.is_kept(now), &Row::VIRTUAL, now);
                while let Some((points, _)) = panels.next((rules, tables), (kept, fresh)) {
                    for blocks in now.dress(points, &mut dressed) {
                        sums[0] += blocks[block::GG] + blocks[block::QG];
                        sums[1] += blocks[block::GQ] + blocks[block::QQ];
                    }
                }
            }
            [gluon[k], quark[k]] = sums.map(Lanes::sum);
        }
    }
}
