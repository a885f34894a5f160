//! A row's integral where it depends on t, as sections that keep their quadrature points.
//!
//! At each Runge-Kutta stage the kept points only take new couplings. A section is integrated afresh
//! while the cut or a kink of the coupling crosses it, or the Landau pole or J0 asks for more points.

use super::emission_law::LawAtTime;
use super::monomial::{LOGS, Monomial};
use super::quadrature::{CLEARANCE, Quadrature, TOP_WIDTH};
use super::row::{MatrixRow, PanelEnd, SOFTEST};
use super::splitting_table::{SplittingTable, weigh};
use crate::lanes::Lanes;
use std::ops::Range;

/// A Gauss panel lies at least this many of its lengths from the Landau pole.
const PANEL_CLEARANCE: f64 = 0.45;
/// Kept panels are so short that they are clear of the pole where ln(scale/Λ) exceeds this.
const PLANNED_DISTANCE: f64 = 1.3;
/// The most radians of b·kT in a panel, and in a distant piece, for each node of a piece.
const PANEL_PHASE: f64 = 0.3;
const DISTANT_PHASE: f64 = 0.1;
/// A cut or a kink this close to an end, in the logarithm, lies on it.
const ON_THE_END: f64 = 1e-12;
/// The shortest fresh panel, which makes sure of progress.
const SHORTEST: f64 = 1e-10;

/// Quadrature points in groups: the logarithms, then the weighted blocks of each order.
#[derive(Debug, Default)]
pub(super) struct PanelPoints {
    pub(super) groups: Vec<Lanes>,
    pub(super) shares: Vec<Lanes>,
}

impl PanelPoints {
    pub(super) fn clear(&mut self) {
        self.groups.clear();
        self.shares.clear();
    }

    /// Appends a Gauss panel.
    pub(super) fn add_panel(
        &mut self,
        (rules, tables): (&mut Quadrature, &[SplittingTable]),
        (row, piece): (&MatrixRow, usize),
        (low, high): (f64, f64),
    ) {
        rules.panel(row, low, high);
        if !row.is_virtual {
            rules.share(row, piece, &mut self.shares);
        }
        self.add(rules, tables);
    }

    fn add(&mut self, rules: &Quadrature, tables: &[SplittingTable]) {
        let stride = LOGS + tables.iter().map(|table| table.blocks).sum::<usize>();
        let mut place = self.groups.len();
        self.groups.resize(place + stride * rules.emissions.len(), Lanes::ZERO);
        for (index, emissions) in rules.emissions.iter().enumerate() {
            self.groups[place + index * stride..][..LOGS].copy_from_slice(&emissions.logs);
        }
        place += LOGS;
        for table in tables {
            weigh(table, &rules.emissions, &mut self.groups[place..], stride);
            place += table.blocks;
        }
    }
}

/// A near panel or a distant piece.
#[derive(Debug)]
pub(super) struct RowSection {
    pub(super) piece: usize,
    low: PanelEnd,
    high: PanelEnd,
    /// How far below `low` the Landau pole must lie, in the logarithm of each varying scale.
    clearances: [f64; 2],
    /// The largest constant in ln(b·kT) for which the kept points suffice.
    phase_limit: f64,
    pub(super) groups: Range<usize>,
    /// Where its shares begin; `None` for a distant piece.
    pub(super) shares: Option<usize>,
}

/// Appends the sections that a row has up to the time of the `last` law, and keeps their points.
pub(super) fn lay_out(
    row: &MatrixRow,
    last: &LawAtTime,
    (rules, tables): (&mut Quadrature, &[SplittingTable]),
    kept: &mut PanelPoints,
    sections: &mut Vec<RowSection>,
) {
    let (grid, scales) = (rules.grid, last.varying_scales());
    let steepest = scales.iter().flat_map(|scale| scale.powers).fold(0.0, f64::max);
    let longest = PLANNED_DISTANCE / (PANEL_CLEARANCE * steepest);
    let mut low = row.place(row.reaching(&last.cut, 0.0, (SOFTEST, row.end)));
    let mut is_whole = false;
    for piece in row.piece..grid.pieces.len() {
        let end = row.end_of(grid, piece);
        let is_distant = is_whole && rules.is_distant(row, piece);
        is_whole = low.hardness <= end;
        while low.hardness < end {
            let (first, shares, from) = (kept.groups.len(), kept.shares.len(), low.hardness);
            let (to, clear_length, radians);
            if is_distant {
                rules.nodes(row, piece);
                kept.add(rules, tables);
                let length = if grid.pieces[piece].is_top() { TOP_WIDTH } else { end - from };
                (to, clear_length, radians) = (end, CLEARANCE * length, DISTANT_PHASE);
            } else {
                let limit = if from < 0.0 { from + longest } else { f64::INFINITY };
                to = row.panel_end(grid, piece, from, end).min(limit);
                kept.add_panel((rules, tables), (row, piece), (from, to));
                (clear_length, radians) = (PANEL_CLEARANCE * (to - from), PANEL_PHASE);
            }
            let high = row.place(to);
            let clearance = |scale: &Monomial| scale.varying(low.slopes) * clear_length;
            let phase_limit = last.phase.map_or(f64::INFINITY, |phase| {
                let growth = phase.varying(high.logs).exp() - phase.varying(low.logs).exp();
                (radians * grid.rule.len() as f64 / growth.max(0.0)).ln()
            });
            sections.push(RowSection {
                piece,
                low,
                high,
                clearances: [0, 1].map(|index| scales.get(index).map_or(0.0, clearance)),
                phase_limit,
                groups: first..kept.groups.len(),
                shares: (!is_distant).then_some(shares),
            });
            low = high;
        }
    }
}

impl RowSection {
    #[inline(always)]
    pub(super) fn is_distant(&self) -> bool {
        self.shares.is_none()
    }

    /// Whether the cut allows any of its emissions.
    #[inline(always)]
    pub(super) fn is_open(&self, law: &LawAtTime) -> bool {
        law.cut.at(self.high.logs) > 0.0
    }

    /// Whether the cut allows all of them, and the kept points suffice.
    #[inline(always)]
    pub(super) fn is_kept(&self, law: &LawAtTime) -> bool {
        law.cut.at(self.low.logs) > -ON_THE_END && self.is_smooth(law)
    }

    /// Whether one rule suffices for the allowed ones.
    #[inline(always)]
    fn is_smooth(&self, law: &LawAtTime) -> bool {
        let coupling = law.coupling_table;
        let is_smooth = |(scale, clearance): (&Monomial, f64)| {
            let low = scale.at(self.low.logs).max(law.lowest_scale);
            let (high, is_clear) = (scale.at(self.high.logs), low - coupling.ln_pole >= clearance);
            high <= coupling.ln_freeze
                || is_clear && coupling.kinks.iter().all(|&kink| kink <= low || kink >= high)
        };
        law.varying_scales().iter().zip(self.clearances).all(is_smooth)
            && law.phase.is_none_or(|phase| phase.constant <= self.phase_limit)
    }

    /// The hardness at which its allowed emissions begin.
    pub(super) fn first_allowed(&self, row: &MatrixRow, law: &LawAtTime) -> f64 {
        let ends = (self.low.hardness, self.high.hardness);
        if law.cut.at(self.low.logs) > 0.0 { ends.0 } else { row.reaching(&law.cut, 0.0, ends) }
    }

    /// Where a fresh panel from `low` ends; `None` if the section ends there.
    pub(super) fn fresh_end(
        &self,
        rules: &Quadrature,
        row: &MatrixRow,
        law: &LawAtTime,
        low: f64,
    ) -> Option<f64> {
        let (end, coupling) = (self.high.hardness, law.coupling_table);
        if low >= end {
            return None;
        }
        let is_panel = !self.is_distant();
        if is_panel && self.is_smooth(law) {
            return Some(end);
        }
        let mut high = if is_panel { end } else { row.panel_end(rules.grid, self.piece, low, end) };
        let place = row.place(low);
        for scale in law.varying_scales() {
            let (lowest, highest) = (scale.at(place.logs) + ON_THE_END, scale.at(self.high.logs));
            if let Some(&kink) =
                coupling.kinks.iter().find(|&&kink| lowest < kink && kink < highest)
            {
                high = high.min(row.reaching(scale, kink, (low, end)));
            }
            if lowest >= coupling.ln_freeze {
                let to_pole = (lowest - coupling.ln_pole) / scale.varying(place.slopes);
                high = high.min(low + to_pole / PANEL_CLEARANCE);
            }
        }
        if let Some(phase) = &law.phase {
            let most =
                (phase.at(place.logs).exp() + PANEL_PHASE * rules.grid.rule.len() as f64).ln();
            if most < phase.at(self.high.logs) {
                high = high.min(row.reaching(phase, most, (low, end)));
            }
        }
        Some(high.max(low + SHORTEST).min(end))
    }
}
