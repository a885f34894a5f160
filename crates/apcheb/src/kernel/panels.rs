//! The Gauss panels that cover the allowed emissions of a section, one after another.

use super::emission_law::LawAtTime;
use super::quadrature::Quadrature;
use super::row::MatrixRow;
use super::section::{PanelPoints, RowSection};
use super::splitting_table::SplittingTable;
use crate::lanes::Lanes;

/// The points that were kept for the leg, and what it takes to make fresh ones.
pub(super) struct Panels<'a> {
    pub(super) rules: Quadrature<'a>,
    pub(super) tables: &'a [SplittingTable],
    pub(super) kept: &'a PanelPoints,
    pub(super) fresh: &'a mut PanelPoints,
}

#[derive(Clone, Copy)]
pub(super) enum NextPanel {
    /// The section's kept panel, which covers all of it.
    Kept,
    /// A fresh one, from this hardness on.
    Fresh(f64),
    Done,
}

impl NextPanel {
    #[inline(always)]
    pub(super) fn first(
        section: &RowSection,
        is_kept: bool,
        row: &MatrixRow,
        law: &LawAtTime,
    ) -> Self {
        if is_kept { Self::Kept } else { Self::Fresh(section.first_allowed(row, law)) }
    }
}

impl Panels<'_> {
    /// The points of the `next` panel and their interpolation shares, until the section is covered.
    #[inline(always)]
    pub(super) fn take(
        &mut self,
        next: &mut NextPanel,
        section: &RowSection,
        row: &MatrixRow,
        law: &LawAtTime,
    ) -> Option<(&[Lanes], &[Lanes])> {
        match *next {
            NextPanel::Done => None,
            NextPanel::Kept => {
                *next = NextPanel::Done;
                let shares = &self.kept.shares[section.shares?..];
                Some((&self.kept.groups[section.groups.clone()], shares))
            }
            NextPanel::Fresh(low) => {
                let high = section.fresh_end(&self.rules, row, law, low)?;
                *next = NextPanel::Fresh(high);
                self.fresh.clear();
                let rules = (&mut self.rules, self.tables);
                self.fresh.add_panel(rules, (row, section.piece), (low, high));
                Some((&self.fresh.groups, &self.fresh.shares))
            }
        }
    }
}
