//! The right-hand side where the kernel K changes its shape with t (`eq:num18`):
//!
//! dF(x)/dt = ∫dz K(t, x/z, z)·F(x/z) − V(t, x)·F(x),   V(t, x) = Σ ∫dz z·K(t, x, z).
//!
//! The first is the real term (`eq:num13`), which becomes a matrix with a row for each node x.
//! The virtual rate V (`eq:kernv`, `eq:num16`) is one number for gluons and one for quarks at each node.
//!
//! Both are rebuilt at every Runge-Kutta stage. Each integral over z is a list of [`RowSection`]s,
//! from soft emissions to hard ones, whose quadrature points are computed once for a whole leg.

use super::emission_law::LawAtTime;
use super::panel_kernel::PanelKernel;
use super::panels::{NextPanel, Panels};
use super::quadrature::{Quadrature, accumulate};
use super::row::MatrixRow;
use super::section::{PanelPoints, RowSection, lay_out};
use super::splitting_table::SplittingTable;
use crate::blocks::{StateColumns, block};
use crate::grid::Grid;
use crate::lanes::{LANES, Lanes, dispatch};
use crate::matrix::{NodeMatrix, multiply_add};

/// Memory that one leg of the evolution hands on to the next.
#[derive(Debug, Default)]
pub(crate) struct Workspace {
    kept: PanelPoints,
    fresh: PanelPoints,
    /// Those of the virtual term, then those of each row.
    sections: Vec<RowSection>,
    real: NodeMatrix,
}

/// Which terms the equation has. One that is left out is 0.
pub(super) struct Terms {
    pub(super) has_real: bool,
    pub(super) has_virtual: bool,
}

pub(super) struct EmissionTerms<'a> {
    panels: Panels<'a>,
    rows: Vec<MatrixRow>,
    sections: &'a [RowSection],
    /// Where the sections of each row begin, and where those of the last one end.
    firsts: Vec<usize>,
    real: &'a mut NodeMatrix,
    /// V of gluons and of quarks, at each node.
    virtual_rates: [Vec<f64>; 2],
}

impl<'a> EmissionTerms<'a> {
    /// Lays out the integrals for a leg. Its `last` law allows the most emissions.
    pub(super) fn new(
        grid: &'a Grid,
        tables: &'a [SplittingTable],
        last: &LawAtTime,
        terms: Terms,
        space: &'a mut Workspace,
    ) -> Self {
        let Workspace { kept, fresh, sections, real } = space;
        kept.clear();
        sections.clear();
        real.reshape(grid, block::COUNTS[tables.len() - 1]);
        let mut rules = Quadrature::new(grid);
        if terms.has_virtual {
            lay_out(&MatrixRow::VIRTUAL, &last.leaving(0.0), (&mut rules, tables), kept, sections);
        }
        let rows: Vec<_> = (0..grid.len()).map(|k| MatrixRow::new(grid, k)).collect();
        let mut firsts = vec![sections.len()];
        for row in &rows {
            if terms.has_real {
                lay_out(row, last, (&mut rules, tables), kept, sections);
            }
            firsts.push(sections.len());
        }
        let virtual_rates = [0; 2].map(|_| vec![0.0; grid.len()]);
        let panels = Panels { rules, tables, kept, fresh };
        Self { panels, rows, sections, firsts, real, virtual_rates }
    }

    pub(super) fn rebuild(&mut self, law: &LawAtTime) {
        if self.panels.tables.len() == 1 {
            real_term::<{ block::AT_LO }>(self, law);
            virtual_rates::<{ block::AT_LO }>(self, law);
        } else {
            real_term::<{ block::AT_NLO }>(self, law);
            virtual_rates::<{ block::AT_NLO }>(self, law);
        }
    }

    /// Adds the right-hand side for `state` to `rates`.
    pub(super) fn add_rates(&self, columns: StateColumns, state: &[f64], rates: &mut [f64]) {
        multiply_add(self.real, columns, state, rates);
        let ([gluon, quark], nodes) = (&self.virtual_rates, self.rows.len());
        for (column, (rates, state)) in rates.chunks_mut(nodes).zip(state.chunks(nodes)).enumerate()
        {
            let losses = if column < columns.singlets { gluon } else { quark };
            for ((rate, value), loss) in rates.iter_mut().zip(state).zip(losses) {
                *rate -= value * loss;
            }
        }
    }

    /// The sections of row `k` in which the cut allows any emission. It closes the softest ones.
    #[inline(always)]
    fn open_sections(&self, k: usize, law: &LawAtTime) -> &'a [RowSection] {
        let all = &self.sections[self.firsts[k]..self.firsts[k + 1]];
        &all[all.iter().take_while(|section| !section.is_open(law)).count()..]
    }

    /// Writes row `k` of the real term. Its first `skipped` groups of nodes are never read.
    #[inline(always)]
    fn fill_row<const BLOCKS: usize>(
        &mut self,
        (k, skipped): (usize, usize),
        open: &[RowSection],
        law: &LawAtTime,
        kernel: &mut PanelKernel<BLOCKS>,
    ) {
        let (row, elements) = (&self.rows[k], self.real.row_mut(k));
        let groups = self.panels.rules.grid.rule.len() / LANES;
        let mut written = skipped;
        for section in open {
            let (first, is_kept) = ((section.piece - row.piece) * groups, section.is_kept(law));
            if is_kept && section.is_distant() {
                // The nodes are the quadrature points, so the elements are the weighted K itself.
                clear::<BLOCKS>(elements, written, first);
                let points = &self.panels.kept.groups[section.groups.clone()];
                overwrite(elements, first, kernel.evaluate(law, points));
            } else {
                clear::<BLOCKS>(elements, written, first + groups);
                let mut next = NextPanel::first(section, is_kept, row, law);
                while let Some((points, shares)) = self.panels.take(&mut next, section, row, law) {
                    accumulate(kernel.evaluate(law, points), shares, (first, groups), elements);
                }
            }
            written = first + groups;
        }
        clear::<BLOCKS>(elements, written, elements.len() / BLOCKS);
    }

    /// V of gluons and of quarks, for a law that is [leaving](LawAtTime::leaving) some x.
    #[inline(always)]
    fn virtual_rate<const BLOCKS: usize>(
        &mut self,
        law: &LawAtTime,
        kernel: &mut PanelKernel<BLOCKS>,
    ) -> [f64; 2] {
        let (mut gluon, mut quark, row) = (Lanes::ZERO, Lanes::ZERO, &MatrixRow::VIRTUAL);
        for section in self.sections[..self.firsts[0]].iter().filter(|own| own.is_open(law)) {
            let mut next = NextPanel::first(section, section.is_kept(law), row, law);
            while let Some((points, _)) = self.panels.take(&mut next, section, row, law) {
                for blocks in kernel.evaluate(law, points) {
                    gluon += blocks[block::GG] + blocks[block::QG];
                    quark += blocks[block::GQ] + blocks[block::QQ];
                }
            }
        }
        [gluon.sum(), quark.sum()]
    }
}

dispatch! {
    fn real_term<const BLOCKS: usize>(terms: &mut EmissionTerms, law: &LawAtTime) {
        let (grid, mut kernel) = (terms.panels.rules.grid, PanelKernel::<BLOCKS>::ZERO);
        for first in (0..grid.len()).step_by(LANES) {
            // The product takes four rows at once, and skips the pieces that are closed to all four.
            let open: [_; LANES] = std::array::from_fn(|row| terms.open_sections(first + row, law));
            let lowest = open.iter().flat_map(|own| own.first()).map(|own| own.piece).min();
            let closed = lowest.unwrap_or(grid.pieces.len()) - terms.rows[first].piece;
            let skipped = closed * grid.rule.len() / LANES;
            terms.real.skipped[first / LANES] = skipped;
            for (row, open) in open.into_iter().enumerate() {
                terms.fill_row((first + row, skipped), open, law, &mut kernel);
            }
        }
    }
}

dispatch! {
    fn virtual_rates<const BLOCKS: usize>(terms: &mut EmissionTerms, law: &LawAtTime) {
        let (depends_on_x, mut kernel) = (law.depends_on_u(), PanelKernel::<BLOCKS>::ZERO);
        let mut rates = [0.0; 2];
        for k in 0..terms.rows.len() {
            if k == 0 || depends_on_x {
                rates = terms.virtual_rate(&law.leaving(terms.rows[k].ln_x), &mut kernel);
            }
            [terms.virtual_rates[0][k], terms.virtual_rates[1][k]] = rates;
        }
    }
}

/// Sets some groups of nodes to 0, in each block of a row.
#[inline(always)]
fn clear<const BLOCKS: usize>(row: &mut [Lanes], from: usize, to: usize) {
    let length = row.len() / BLOCKS;
    for group in from..to {
        (0..BLOCKS).for_each(|block| row[block * length + group] = Lanes::ZERO);
    }
}

/// Sets the groups of nodes from `first` on, in each block of a row.
#[inline(always)]
fn overwrite<const BLOCKS: usize>(row: &mut [Lanes], first: usize, groups: &[[Lanes; BLOCKS]]) {
    let length = row.len() / BLOCKS;
    for (group, blocks) in groups.iter().enumerate() {
        for (block, &value) in blocks.iter().enumerate() {
            row[block * length + first + group] = value;
        }
    }
}
